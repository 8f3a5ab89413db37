package dev.gharial.runtime.weak;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import java.util.function.LongConsumer;

/**
 * The layout of a weak pointer. The collectors trace only its first two fields, which are null
 * until it dies and joins the {@link FinalizerQueue}.
 */
public final class Weaks {
  public static final long HEADER = InfoTables.pointersFirst("Weak", ClosureType.WEAK, 0, 2, 5);

  /** The next in the queue. */
  static final int NEXT = 0;

  /** The environment, once it must be kept for the finalizer. */
  static final int HELD = 1;

  public static final int KEY = 2;
  public static final int VALUE = 3;

  /** What the finalizer gets. */
  public static final int ENVIRONMENT = 4;

  /** The state in the low bits, and above them the ticket of its finalizers, or 0. */
  static final int STATUS = 5;

  /** The chain of an {@link AddressIndex}. */
  static final int LINK = 6;

  static final long BYTES = (LINK + 2L) * Memory.WORD_BYTES;

  static final int ALIVE = 0;

  /** A collection has looked at the key, and not reached it so far. */
  static final int WAITING = 1;

  /** No field but the first two means anything any more. */
  static final int DEAD = 2;

  private static final int STATE_BITS = 2;
  private static final int STATE_MASK = (1 << STATE_BITS) - 1;

  private Weaks() {}

  public static long get(long weak, int field) {
    return Memory.load(Refs.field(weak, field));
  }

  static void set(long weak, int field, long value) {
    Memory.store(Refs.field(weak, field), value);
  }

  static int state(long weak) {
    // Pairs with the compare-and-swap in update.
    return (int) Memory.loadAcquire(Refs.field(weak, STATUS)) & STATE_MASK;
  }

  public static int ticket(long weak) {
    return (int) (get(weak, STATUS) >>> STATE_BITS);
  }

  /**
   * Changes the state unless it is {@link #DEAD}, and returns whether it did. Mutators that
   * finalize explicitly and the collector's thread race here, and only one of them kills it.
   */
  static boolean become(long weak, int state) {
    return update(weak, ~STATE_MASK, state);
  }

  /** Gives a weak pointer that has no ticket one, unless it is dead. */
  static boolean setTicket(long weak, int ticket) {
    return update(weak, STATE_MASK, (long) ticket << STATE_BITS);
  }

  private static boolean update(long weak, long keep, long add) {
    long slot = Refs.field(weak, STATUS);
    long status = Memory.load(slot);
    while ((status & STATE_MASK) != DEAD) {
      long seen = Memory.compareAndExchange(slot, status, status & keep | add);
      if (seen == status) {
        return true;
      }
      status = seen;
    }
    return false;
  }

  /** The youngest level of the weak pointer and the three objects that it names. */
  static int youngestLevel(long weak) {
    int level = Spaces.level(weak);
    for (int field = KEY; field <= ENVIRONMENT; field++) {
      level = Math.min(level, Spaces.level(get(weak, field)));
    }
    return level;
  }

  /** Shows the weak pointer, and the objects that it names unless it is dead. */
  static void forEachReference(long weak, LongConsumer action) {
    action.accept(weak);
    for (int field = KEY; field <= ENVIRONMENT && state(weak) != DEAD; field++) {
      action.accept(get(weak, field));
    }
  }
}
