package dev.gharial.runtime;

import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.profile.Recorder;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The checks on one mutator's calls. The rarer operations always come through here, and the common
 * ones only under {@code --checked}, which also turns on stamps, or for a heap profile that follows
 * objects.
 *
 * <p>Each reference handed out carries a stamp in its spare high bits, and the stamp changes at
 * every call that could have moved objects. So a stale reference is caught the first time that it
 * is used, whether or not a collection happened to run. Stamps come round after 2^24 such calls.
 */
final class ReferenceCheck {
  private static final int STAMP_SHIFT = Memory.ADDRESS_BITS + 1;
  private static final long STAMPS = (1 << 24) - 1;
  private static final long SPREAD = 0x9e37_79b1L;
  private static final AtomicLong MUTATORS = new AtomicLong();

  private final DirectMutator mutator;
  private final Thread owner = Thread.currentThread();
  private long stamp = 1 + MUTATORS.getAndIncrement() * SPREAD % STAMPS;

  private final boolean stamps;
  private final @Nullable Recorder recorder;
  private @Nullable Mutator checked;

  ReferenceCheck(DirectMutator mutator, boolean stamps, @Nullable Recorder recorder) {
    this.recorder = recorder != null && recorder.followsObjects() ? recorder : null;
    this.mutator = mutator;
    this.stamps = stamps;
  }

  /** The mutator to hand to the user. */
  Mutator mutator() {
    if ((stamps || recorder != null) && checked == null) {
      checked = CheckedMutator.around(this);
    }
    return checked == null ? mutator : checked;
  }

  /** Something that may block. */
  interface Blocking<E extends Exception> {
    void run() throws E;
  }

  /**
   * Runs an action with the mutator stepped out, if it is not already. The caller is {@link
   * #changing}.
   */
  <E extends Exception> void outside(Blocking<E> action) throws E {
    boolean running = mutator.isRunning();
    Safepoints safepoints = mutator.storage().safepoints;
    if (running) {
      safepoints.leave(mutator.capability);
    }
    try {
      action.run();
    } finally {
      expire();
      if (running) {
        safepoints.enter(mutator.capability);
      }
    }
  }

  /** Returns the mutator, once it is known that this thread may use it now. */
  DirectMutator running() {
    owned().requireRunning();
    return mutator;
  }

  /** As {@link #running}, before an operation that changes several things or loads classes. */
  DirectMutator changing() {
    running().capability.stack.beforeLongPath();
    return mutator;
  }

  DirectMutator owned() {
    if (!Thread.currentThread().equals(owner)) {
      throw new IllegalStateException("the mutator belongs to thread '" + owner.getName() + "'");
    }
    return mutator;
  }

  /** Makes every reference handed out so far stale. */
  void expire() {
    stamp = stamp % STAMPS + 1;
  }

  long out(long ref) {
    return isTimeless(ref) ? ref : ref | stamp << STAMP_SHIFT;
  }

  private boolean isTimeless(long ref) {
    return !stamps
        || ref == Mutator.NULL
        || (ref >>> STAMP_SHIFT == 0 && SnapshotCursors.isStatic(ref));
  }

  /** As {@link #in(long)}, refusing {@code NULL}. */
  long object(long stamped) {
    if (stamped == Mutator.NULL) {
      throw new IllegalArgumentException("expected an object, not NULL");
    }
    return in(stamped);
  }

  /** As {@link #out}, for the result of a call that could have moved objects. */
  long fresh(long ref) {
    expire();
    return out(ref);
  }

  /** As {@link #fresh}, for an object that may have come straight from the nursery. */
  long made(long ref) {
    if (recorder != null) {
      recorder.born(ref);
    }
    return fresh(ref);
  }

  private long used(long ref) {
    if (recorder != null) {
      recorder.used(ref);
    }
    return ref;
  }

  long in(long stamped) {
    running();
    long found = stamped >>> STAMP_SHIFT;
    if (isTimeless(stamped) || found == stamp) {
      return stamped & (1L << STAMP_SHIFT) - 1;
    }
    throw new IllegalArgumentException(
        found == 0 || found > STAMPS
            ? stamped + " is not a reference"
            : "stale reference: it was read before the latest allocation or safepoint, or by"
                + " another mutator; keep it in a root or a handle");
  }

  long in(long stamped, ObjectKind kind) {
    long ref = in(stamped);
    if (mutator.kindOf(ref) != kind) {
      throw new IllegalArgumentException("expected " + kind + ", not " + mutator.kindOf(ref));
    }
    return used(ref);
  }

  long array(long stamped) {
    long ref = in(stamped);
    return mutator.kindOf(ref) == ObjectKind.SMALL_ARRAY
        ? used(ref)
        : in(stamped, ObjectKind.ARRAY);
  }

  /** Checks that a constructor has this field, and that it is of the expected kind. */
  long holder(long stamped, int field, boolean pointer) {
    long ref = in(stamped);
    Shape shape = mutator.shapeOf(ref);
    if (field < 0 || field >= shape.fields()) {
      throw new IndexOutOfBoundsException(shape + " has no field " + field);
    }
    if (shape.isPointer(field) != pointer) {
      throw new IllegalArgumentException(
          "field " + field + " of " + shape + " is not a " + (pointer ? "pointer" : "word"));
    }
    return used(ref);
  }

  /** Checks an argument of {@code construct}, which itself refuses a wrong number of them. */
  long field(Shape shape, int field, long value) {
    return field < shape.fields() && shape.isPointer(field) ? in(value) : value;
  }
}
