package dev.gharial.runtime;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.weak.WeakTable;

/**
 * A mutator's operations on static objects: a program's top-level constants, code and CAFs.
 *
 * <p>A static object never moves and lasts as long as the heap, so its reference is never stale. It
 * may refer only to static objects, apart from a CAF's value. That value is kept while the CAF is
 * reachable: from a root, from a heap object, or through the reference table of code that is.
 * Nothing here moves an object.
 *
 * <p>Static objects count towards {@code -M}, but not towards live bytes.
 *
 * {@snippet :
 * long answer = statics.newCaf(Mutator.NULL);
 * mutator.push(mutator.construct(CLOSURE, statics.newReferenceTable(answer)));
 * statics.evaluateCaf(answer, mutator.construct(BOX, 42)); // kept while the closure is
 * }
 */
public final class StaticObjects {
  private final ReferenceCheck access;
  private final StaticArea area;
  private final WeakTable weaks;

  StaticObjects(ReferenceCheck access, Heap heap) {
    this.access = access;
    area = heap.statics;
    weaks = heap.weaks;
  }

  /**
   * Makes a static constructor of at most 4,000 fields. To tie a knot, pass {@code NULL} and use
   * {@link Mutator#setPointer} afterwards.
   */
  public long construct(Shape shape, long... fields) {
    access.changing();
    DirectMutator.requireFields(shape, fields.length);
    for (int i = 0; i < fields.length; i++) {
      StaticArea.requireStatic(shape.isPointer(i) ? access.in(fields[i]) : Mutator.NULL);
    }
    long object = area.allocate(shape.header);
    for (int i = 0; i < fields.length; i++) {
      Memory.store(Refs.field(object, i), fields[i]);
    }
    return object + shape.tag;
  }

  /**
   * Makes a static reference table (SRT): a constructor that lists the static objects that a piece
   * of code uses. A closure keeps them by holding the table in a pointer field.
   */
  public long newReferenceTable(long... statics) {
    return construct(Shape.of("SRT", statics.length, 0), statics);
  }

  /** Makes a CAF with no value, whose code uses a reference table, or {@code NULL}. */
  public long newCaf(long referenceTable) {
    access.changing();
    return area.newCaf(access.in(referenceTable));
  }

  /**
   * Returns a CAF's value; {@code NULL} if it has none yet, or lost it while it was unreachable.
   *
   * <p>A major collection takes the value from a CAF that was unreachable when it began, and the
   * CAF can then be evaluated again. Minor collections keep every value. A CAF lets go of its
   * reference table while it has a value.
   *
   * <p>During a concurrent cycle, rooting a CAF does not save its value, but reading it does. Once
   * the cycle has declared weak pointers dead, a read takes the value away instead, since the value
   * may hold their keys.
   */
  public long getCaf(long caf) {
    long raw = access.in(caf, ObjectKind.CAF);
    if (weaks.isAfterVerdict()) {
      access.changing();
      return access.out(area.valueAfterVerdict(raw));
    }
    return access.out(StaticArea.valueOf(access.running().capability.barrier, raw));
  }

  /** Atomically gives a CAF a value unless it has one, and returns the value that it has now. */
  public long evaluateCaf(long caf, long value) {
    WriteBarrier barrier = access.changing().capability.barrier;
    long raw = access.in(caf, ObjectKind.CAF);
    long rawValue = access.object(value);
    return access.out(
        weaks.isAfterVerdict()
            ? area.evaluateAfterVerdict(barrier, raw, rawValue)
            : area.evaluate(barrier, raw, rawValue));
  }

  /** Whether an object is static. */
  public boolean isStatic(long ref) {
    return SnapshotCursors.isStatic(access.in(ref));
  }
}
