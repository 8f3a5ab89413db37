package dev.gharial.lab.model;

import static dev.gharial.lab.model.ModelObject.NONE;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;

/**
 * What must be alive, by the plainest reading of the rules: trace, and repeat for weak pointers.
 */
final class Reachability {
  private final Set<ModelObject> live = new HashSet<>();
  private final ArrayDeque<ModelObject> pending = new ArrayDeque<>();

  private Reachability() {}

  static Set<ModelObject> of(Model model) {
    Reachability search = new Reachability();
    model.roots.forEach(search::reach);
    model.handles.forEach(held -> search.reach(held.object()));
    model.stablePointers.forEach(stable -> search.reach(stable.object()));
    do {
      search.trace();
      model.weaks.forEach(search::reachIfKeyLives);
    } while (!search.pending.isEmpty());
    return search.live;
  }

  private void reachIfKeyLives(ModelObject object) {
    ModelWeak weak = object.weak();
    if (!weak.dead && weak.isKeyIn(live)) {
      reach(object);
      reach(weak.key);
      reach(weak.value);
      reach(weak.environment);
    }
  }

  private void reach(ModelObject object) {
    if (object != NONE && live.add(object)) {
      pending.push(object);
    }
  }

  private void trace() {
    while (!pending.isEmpty()) {
      ModelObject object = pending.pop();
      reach(object.region);
      for (ModelObject child : object.slots) {
        reach(child);
      }
    }
  }
}
