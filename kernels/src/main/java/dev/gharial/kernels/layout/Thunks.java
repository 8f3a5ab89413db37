package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * The layout of everything that can be updated: {@code | header | indirectee | payload |}.
 *
 * <h2>Note: the indirectee decides</h2>
 *
 * <p>The indirectee is null until a thread claims the thunk, then that thread or its blocking
 * queue, and last the value. It changes only by compare-and-swap, and because it is a word of its
 * own, an update never overwrites a free variable that another thread is reading. The header
 * follows afterwards, to {@code BLACKHOLE} or {@code INDIRECTION}, and only says that the payload
 * is dead.
 */
public final class Thunks {
  public static final long INDIRECTION =
      InfoTables.pointersFirst("Indirection", ClosureType.INDIRECTION, 0, 1, 0) | Header.COMPLEX;
  public static final long BLACKHOLE =
      InfoTables.pointersFirst("Blackhole", ClosureType.BLACKHOLE, 0, 1, 0);

  /** Its payload is the selectee and a {@link #selection}. */
  public static final long SELECTOR =
      InfoTables.pointersFirst("Selector", ClosureType.SELECTOR, 0, 2, 1) | Header.COMPLEX;

  public static final int INDIRECTEE = 0;
  public static final int SELECTEE = 1;
  public static final int SELECTION = 2;

  /** A selection's low bits are the mutator's own. */
  public static final int SELECTION_NOTE_BITS = 24;

  private static final int SELECTION_INFO_SHIFT = 40;

  private Thunks() {}

  public static long indirecteeSlot(long thunk) {
    return Refs.field(thunk, INDIRECTEE);
  }

  /** Whether a header is that of an indirection or a selector. */
  public static boolean mayStandForAnother(long header) {
    return Header.is(header, ClosureType.INDIRECTION) || Header.is(header, ClosureType.SELECTOR);
  }

  /** Whether an object in an indirectee means that the thunk is under evaluation. */
  public static boolean isOwner(long indirectee) {
    if (Refs.tag(indirectee) != 0) {
      return false;
    }
    long header = Memory.load(Refs.address(indirectee));
    return Header.is(header, ClosureType.THREAD) || Header.is(header, ClosureType.BLOCKING_QUEUE);
  }

  /**
   * Follows the indirectees of evaluated thunks. For mutators; collectors use {@link ShortCuts}.
   */
  public static long resolve(long ref) {
    long at = ref;
    while (at != Refs.NULL && Refs.tag(at) == 0 && Header.type(Memory.load(at)).isUpdatable()) {
      // Pairs with the compare-and-swap that claims or updates the thunk.
      long indirectee = Memory.loadAcquire(indirecteeSlot(at));
      if (indirectee == Refs.NULL || isOwner(indirectee)) {
        break;
      }
      at = indirectee;
    }
    return at;
  }

  /** Says which field to take from which constructor. */
  public static long selection(long constructorHeader, int field, int note) {
    return Header.info(constructorHeader) << SELECTION_INFO_SHIFT
        | (long) field << SELECTION_NOTE_BITS
        | note;
  }

  /** Returns the selected field, or null if the object is not the constructor meant. */
  public static long select(long selection, long ref) {
    long header = Memory.load(Refs.address(ref));
    boolean matches =
        (header & Header.FORWARDED) == 0
            && Header.info(header) == selection >>> SELECTION_INFO_SHIFT;
    return matches
        ? Memory.load(Refs.field(ref, (char) (selection >>> SELECTION_NOTE_BITS)))
        : Refs.NULL;
  }

  /** The header that a thunk gets when its payload dies. A large one must stay complex. */
  public static long retyped(long header, long newHeader) {
    return newHeader | header & (Header.DIRTY | Header.COMPLEX);
  }
}
