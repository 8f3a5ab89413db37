package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;
import java.util.function.LongPredicate;

/**
 * Follows indirections and evaluates selector thunks on a collector's behalf, so that a selector
 * does not keep the fields that it will never select.
 *
 * <p>All it ever writes is the result into a selector's null indirectee, by compare-and-swap. The
 * selectee stays where it is, so a concurrent mark still finds all that was there at the snapshot.
 */
public final class ShortCuts {
  /** How deep selectors of selectors are followed. Chains through fields have no limit. */
  public static final int DEPTH_LIMIT = 16;

  private final int depthLimit;
  private final LongPredicate readable;
  private final LongPredicate usable;

  /**
   * Makes short cuts for one collector.
   *
   * @param selectors whether to evaluate selectors as well as follow indirections
   * @param readable whether the collector may look inside an object
   * @param usable whether it may make another object point to one
   */
  public ShortCuts(boolean selectors, LongPredicate readable, LongPredicate usable) {
    this.depthLimit = selectors ? DEPTH_LIMIT : 0;
    this.readable = readable;
    this.usable = usable;
  }

  /**
   * Returns the furthest object that a reference is known to stand for. Workers take turns, or two
   * could each close half of a cycle of selectors.
   */
  public synchronized long follow(long ref) {
    return follow(ref, 0);
  }

  private long follow(long start, int depth) {
    long result = start;
    long landmark = start;
    long steps = 0;
    for (long next = step(result, depth); next != Refs.NULL; next = step(result, depth)) {
      if (next == landmark) {
        // A cycle, found by Brent's method. Evaluating it is the mutator's business.
        return start;
      }
      result = next;
      if (Long.bitCount(++steps) == 1) {
        landmark = result;
      }
    }
    long at = start;
    for (; steps > 0 && at != result && at != Refs.NULL; steps--) {
      long next = step(at, depth);
      if (next != Refs.NULL) {
        // Pairs with a mutator's claim of the selector; on an indirection it does nothing.
        Memory.compareAndExchange(Thunks.indirecteeSlot(at), Refs.NULL, result);
      }
      at = next;
    }
    return result;
  }

  /** What a reference stands for, one step on, or null. */
  private long step(long ref, int depth) {
    if (ref == Refs.NULL || Refs.tag(ref) != 0 || !readable.test(ref)) {
      return Refs.NULL;
    }
    // Pairs with the release of a thunk's new header, which follows its indirectee.
    long header = Memory.loadAcquire(ref);
    boolean selector = Header.is(header, ClosureType.SELECTOR);
    if ((header & Header.FORWARDED) != 0
        || !(selector || Header.is(header, ClosureType.INDIRECTION))) {
      return Refs.NULL;
    }
    long next = Memory.load(Thunks.indirecteeSlot(ref));
    if (next == Refs.NULL && depth < depthLimit) {
      long selectee = follow(Memory.load(Refs.field(ref, Thunks.SELECTEE)), depth + 1);
      if (Refs.tag(selectee) != 0 && readable.test(selectee)) {
        next = Thunks.select(Memory.load(Refs.field(ref, Thunks.SELECTION)), selectee);
      }
    }
    return next != Refs.NULL && usable.test(next) ? next : Refs.NULL;
  }
}
