package dev.gharial.runtime;

import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.weak.NameTable;

/** A mutator's operations on stable pointers and stable names. */
public final class StableReferences {
  private final ReferenceCheck access;
  private final HandleTable handles;
  private final NameTable names;

  StableReferences(ReferenceCheck access, Heap heap) {
    this.access = access;
    handles = heap.stablePointers;
    names = heap.names;
  }

  /**
   * Makes a stable pointer: a root that is named by a positive number, which can be given to
   * foreign code. Any mutator of the heap may use it. No object moves.
   *
   * <p>The lowest free number is given out first. Stable pointers take the same room in the heap as
   * {@linkplain Mutator#newHandle handles}.
   */
  public long newPointer(long ref) {
    return handles.add(access.changing().capability.barrier, access.in(ref)) + 1L;
  }

  /**
   * Returns what a stable pointer holds.
   *
   * @throws IllegalArgumentException if the number is not in use
   */
  public long get(long pointer) {
    access.running();
    return access.out(handles.get(pointer - 1));
  }

  /** Ends a stable pointer. Its number may be given out again. */
  public void free(long pointer) {
    handles.free(access.changing().capability.barrier, pointer - 1);
  }

  /**
   * Returns an object's stable name, allocating it if need be. While the name is reachable, the
   * object has no other. A name does not keep its object alive.
   *
   * <p>Keep the name, and not only its number: once a name has been collected, the object gets a
   * new one.
   */
  public long nameOf(long ref) {
    DirectMutator mutator = access.changing();
    return access.fresh(names.nameOf(mutator.allocation, mutator.capability, access.object(ref)));
  }

  /**
   * A number for a stable name that no other name of the heap has had; a hash code that never
   * changes.
   */
  public long numberOf(long name) {
    return NameTable.numberOf(access.in(name, ObjectKind.STABLE_NAME));
  }
}
