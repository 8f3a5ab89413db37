package dev.gharial.runtime.model;

import dev.gharial.runtime.Handle;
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

  static void drop(Actor actor) {
    actor.setRoot(actor.below(actor.model.roots.size()), Twin.NULL);
  }

  static void newOrFreeHandle(Actor actor) {
    List<Model.Held> handles = actor.model.handles;
    if (actor.below(MOST) >= handles.size()) {
      Twin twin = actor.any();
      handles.add(new Model.Held(actor.mutator.newHandle(twin.ref()), twin.object()));
      actor.model.hasHandlePage = true;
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
      actor.model.hasStablePage = true;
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
