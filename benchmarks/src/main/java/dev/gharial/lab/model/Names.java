package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Mutator;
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
        object -> !object.shared && (!again || object.name != NONE),
        twin -> {
          ModelObject object = twin.object();
          StableReferences references = actor.mutator.stableReferences();
          long ref = references.nameOf(twin.ref());
          long number = references.numberOf(ref);
          if (object.name == NONE || object.name.number != number) {
            require(
                object.name == NONE || !Reachability.of(actor.model).contains(object.name),
                "an object got a second stable name while its first was reachable");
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
    named.forEach(object -> actor.mutator.push(refs.getOrDefault(object, Mutator.NULL)));
    StableReferences references = actor.mutator.stableReferences();
    for (ModelObject object : named.reversed()) {
      require(
          references.numberOf(references.nameOf(actor.mutator.pop())) == object.name.number,
          "an object lost a stable name that was reachable");
    }
  }
}
