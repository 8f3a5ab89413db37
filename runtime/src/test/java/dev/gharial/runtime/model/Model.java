package dev.gharial.runtime.model;

import dev.gharial.runtime.Handle;
import dev.gharial.runtime.ObjectKind;
import java.util.ArrayList;
import java.util.List;

/** The roots of the graph that a heap should hold: one mutator's stack, and the handles. */
final class Model {
  /** What the heap keeps for itself once it has had a handle. */
  static final ModelObject HANDLE_PAGE = ModelObject.filled(ObjectKind.ARRAY, 4096, null);

  record Held(Handle handle, ModelObject object) {}

  final List<ModelObject> roots = new ArrayList<>();
  final List<Held> handles = new ArrayList<>();
  boolean hasHandlePage;
}
