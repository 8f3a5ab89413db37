package dev.gharial.lab.model;

import static dev.gharial.lab.model.MismatchException.require;
import static dev.gharial.lab.model.ModelObject.NONE;

import dev.gharial.runtime.Handle;
import dev.gharial.runtime.ObjectKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The roots of a graph that a heap should hold, and what the heap tracks without tracing. */
final class Model {
  /** What the heap keeps for itself while it has a handle, and again for stable pointers. */
  static final ModelObject TABLE_PAGE = ModelObject.filled(ObjectKind.ARRAY, 4096, NONE);

  record Held(Handle handle, ModelObject object) {}

  record Stable(long pointer, ModelObject object) {}

  final List<ModelObject> roots = new ArrayList<>();
  final List<Held> handles = new ArrayList<>();
  final List<Stable> stablePointers = new ArrayList<>();

  /** The weak pointers that no full collection has yet seen to be dead and finalized. */
  final List<ModelObject> weaks = new ArrayList<>();

  /** Evaluated CAFs that only Java code knows of. */
  final List<ModelObject> unrootedCafs = new ArrayList<>();

  final Set<Long> nameNumbers = new HashSet<>();

  int entries() {
    return roots.size() + handles.size() + stablePointers.size();
  }

  /** Takes over another model of the same heap, whose roots are next on the stack. */
  void absorb(Model other) {
    roots.addAll(other.roots);
    handles.addAll(other.handles);
    stablePointers.addAll(other.stablePointers);
    weaks.addAll(other.weaks);
    unrootedCafs.addAll(other.unrootedCafs);
    other.nameNumbers.forEach(this::addNameNumber);
  }

  void addNameNumber(long number) {
    require(nameNumbers.add(number), "a stable name's number was given twice");
  }
}
