package dev.gharial.runtime.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.ObjectKind;
import dev.gharial.runtime.StableReferences;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The operations on stable names. */
final class Names {
  private Names() {}

  static void name(Actor actor) {
    boolean again = actor.oneIn(2);
    actor.withSome(
        object -> !object.shared && (!again || object.name != null),
        twin -> {
          ModelObject object = twin.object();
          StableReferences references = actor.mutator.stableReferences();
          long ref = references.nameOf(twin.ref());
          long number = references.numberOf(ref);
          if (object.name == null || object.name.number != number) {
            assertThat(object.name != null && Reachability.of(actor.model).contains(object.name))
                .as("%s got a second name while its first was reachable", object)
                .isFalse();
            actor.model.addNameNumber(number);
            object.name = ModelObject.special(ObjectKind.STABLE_NAME);
            object.name.number = number;
          }
          if (!actor.oneIn(4)) {
            actor.keep(new Twin(ref, object.name));
          }
        });
  }

  /** Asks again for every name that is still alive. */
  static void requireKept(Actor actor, Map<ModelObject, Long> refs, Set<ModelObject> live) {
    List<ModelObject> named =
        refs.keySet().stream().filter(object -> live.contains(object.name)).toList();
    named.forEach(object -> actor.mutator.push(refs.get(object)));
    StableReferences references = actor.mutator.stableReferences();
    for (ModelObject object : named.reversed()) {
      assertThat(references.numberOf(references.nameOf(actor.mutator.pop())))
          .as("the stable name of %s", object)
          .isEqualTo(object.name.number);
    }
  }
}
