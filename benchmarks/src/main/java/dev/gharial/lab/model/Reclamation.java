package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Checks that a full collection leaves exactly what the model says is alive. */
final class Reclamation {

  private Reclamation() {}

  static void collectAndCheck(Actor actor) {
    actor.mutator.collect();
    if (actor.exchange != null) {
      Comparison.requireSameGraph(actor);
      return;
    }
    Model model = actor.model;
    Set<ModelObject> live = Reachability.of(model);
    List<ModelWeak> dead =
        model.weaks.stream()
            .map(object -> object.weak())
            .filter(weak -> weak.dead || !weak.isKeyIn(live))
            .toList();
    if (dead.stream().anyMatch(weak -> weak.hasFinalizer)) {
      collectUntilNoFinalizerRuns(actor, dead);
    }
    for (ModelWeak weak : dead) {
      weak.dead = true;
      weak.requireRuns(weak.hasFinalizer ? 1 : 0, "after its key died");
    }
    model.weaks.removeIf(object -> object.weak().dead);
    Statics.requireUnrootedReverted(actor);
    Comparison.requireSameGraph(actor);
    requireLiveBytes(actor, new ArrayList<>(live));
  }

  /**
   * A queued finalizer's environment may hold keys, and theirs take another collection. No number
   * of rounds is always enough, since a finalizer that allocates may start a cycle while others are
   * still queued. But each round must run one.
   */
  private static void collectUntilNoFinalizerRuns(Actor actor, List<ModelWeak> dead) {
    int before;
    do {
      before = runs(dead);
      actor.mutator.weakPointers().awaitFinalizers();
      actor.mutator.collect();
      actor.mutator.weakPointers().awaitFinalizers();
    } while (runs(dead) != before);
  }

  private static int runs(List<ModelWeak> weaks) {
    return weaks.stream().mapToInt(weak -> weak.runs.get()).sum();
  }

  private static void requireLiveBytes(Actor actor, List<ModelObject> live) {
    if (!actor.model.handles.isEmpty()) {
      live.add(Model.TABLE_PAGE);
    }
    if (!actor.model.stablePointers.isEmpty()) {
      live.add(Model.TABLE_PAGE);
    }
    long found = actor.heap.statistics().liveBytes();
    long least = live.stream().mapToLong(ModelObject::leastBytes).sum();
    long most = live.stream().mapToLong(ModelObject::mostBytes).sum() * actor.mostCounts;
    require(
        least <= found && found <= most,
        "a full collection left " + found + " live bytes, not " + least + " to " + most);
  }
}
