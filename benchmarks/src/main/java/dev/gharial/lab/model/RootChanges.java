package dev.gharial.lab.model;

import dev.gharial.runtime.Handle;
import dev.gharial.runtime.mutator.RootStack;
import java.util.List;

/** The operations on the root stack, the handles and the stable pointers. */
final class RootChanges {
  private static final int MOST = 24;

  private RootChanges() {}

  static void pushOrPop(Actor actor) {
    if (actor.below(MOST) >= actor.model.roots.size() - 1) {
      actor.push(actor.any());
    } else {
      actor.pop();
    }
  }

  /** Grows the root stack until it spills into pages, acts there, and comes back. */
  static void deep(Actor actor) {
    List<ModelObject> roots = actor.model.roots;
    int floor = roots.size();
    for (int left = RootStack.WINDOW_SLOTS + actor.below(RootStack.WINDOW_SLOTS);
        left > 0;
        left--) {
      actor.push(
          actor.oneIn(20)
              ? Allocations.link(actor, actor.any(), left)
              : actor.root(actor.below(roots.size())));
    }
    List<Operation> meanwhile =
        List.of(
            Operation.NEW_CONSTRUCTOR,
            Operation.MOVE_POINTER,
            Operation.DROP_ROOT,
            Operation.COLLECT_MINOR,
            Operation.START_CYCLE,
            Operation.STEP);
    while (roots.size() > floor) {
      meanwhile.get(actor.below(meanwhile.size())).apply(actor);
      int depth = Math.max(roots.size() - 1 - actor.below(500), floor);
      Twin last = actor.root(depth);
      if (actor.oneIn(2)) {
        actor.mutator.popTo(depth);
        roots.subList(depth, roots.size()).clear();
      }
      while (roots.size() > depth) {
        last = actor.pop();
      }
      actor.keep(last);
    }
  }

  static void drop(Actor actor) {
    actor.setRoot(actor.below(actor.model.roots.size()), Twin.NULL);
  }

  static void newOrFreeHandle(Actor actor) {
    List<Model.Held> handles = actor.model.handles;
    if (actor.below(MOST) >= handles.size()) {
      Twin twin = actor.any();
      handles.add(new Model.Held(actor.mutator.newHandle(twin.ref()), twin.object()));
    } else {
      actor.mutator.free(handles.remove(actor.below(handles.size())).handle());
    }
  }

  static void newOrFreeStablePointer(Actor actor) {
    List<Model.Stable> pointers = actor.model.stablePointers;
    if (actor.below(MOST / 2) >= pointers.size()) {
      Twin twin = actor.any();
      pointers.add(
          new Model.Stable(actor.mutator.stableReferences().newPointer(twin.ref()), twin.object()));
    } else {
      Model.Stable stable = pointers.remove(actor.below(pointers.size()));
      Twin held = new Twin(actor.mutator.stableReferences().get(stable.pointer()), stable.object());
      actor.mutator.stableReferences().free(stable.pointer());
      if (actor.oneIn(2)) {
        actor.keep(held);
      }
    }
  }

  static void setHandle(Actor actor) {
    List<Model.Held> handles = actor.model.handles;
    if (!handles.isEmpty()) {
      int index = actor.below(handles.size());
      Handle handle = handles.get(index).handle();
      Twin before = actor.handle(index);
      Twin twin = actor.anyOrNull();
      actor.mutator.set(handle, twin.ref());
      handles.set(index, new Model.Held(handle, twin.object()));
      actor.keep(before);
    }
  }
}
