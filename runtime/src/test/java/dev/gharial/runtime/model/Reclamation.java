package dev.gharial.runtime.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Checks that a full collection leaves exactly what the model says is alive. */
final class Reclamation {

  private Reclamation() {}

  static void collectAndCheck(Actor actor) {
    actor.mutator.collect();
    if (!actor.alone) {
      Comparison.requireSameGraph(actor);
      return;
    }
    Model model = actor.model;
    Set<ModelObject> live = Reachability.of(model);
    List<ModelWeak> dead =
        model.weaks.stream()
            .map(object -> object.weak)
            .filter(weak -> weak.dead || !weak.isKeyIn(live))
            .toList();
    if (dead.stream().anyMatch(weak -> weak.hasFinalizer)) {
      // A queued finalizer's environment may have held keys, and theirs take another collection.
      for (int i = 0; i < 2; i++) {
        actor.mutator.weakPointers().awaitFinalizers();
        actor.mutator.collect();
      }
    }
    for (ModelWeak weak : dead) {
      weak.dead = true;
      assertThat(weak.runs)
          .as("runs of a dead key's finalizer")
          .hasValue(weak.hasFinalizer ? 1 : 0);
    }
    model.weaks.removeIf(object -> object.weak.dead);
    Statics.requireUnrootedReverted(actor);
    Comparison.requireSameGraph(actor);
    requireLiveBytes(actor, new ArrayList<>(live));
  }

  private static void requireLiveBytes(Actor actor, List<ModelObject> live) {
    if (actor.model.hasHandlePage) {
      live.add(Model.TABLE_PAGE);
    }
    if (actor.model.hasStablePage) {
      live.add(Model.TABLE_PAGE);
    }
    assertThat(actor.heap.statistics().liveBytes())
        .as("live bytes after a full collection")
        .isBetween(
            live.stream().mapToLong(ModelObject::leastBytes).sum(),
            live.stream().mapToLong(ModelObject::mostBytes).sum() * actor.mostCounts);
  }
}
