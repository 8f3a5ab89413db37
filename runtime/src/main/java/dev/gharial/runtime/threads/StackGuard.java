package dev.gharial.runtime.threads;

import dev.gharial.kernels.memory.StackPointer;
import org.jspecify.annotations.Nullable;

/**
 * Makes sure of enough Java stack before a slow path changes anything. One thread at a time uses
 * it.
 *
 * <h2>Note: a stack overflow may strike at any call</h2>
 *
 * <p>Interpreters catch {@link StackOverflowError} and go on. So a fast path orders its stores such
 * that stopping between any two is safe, and a slow path first goes as deep as it might, which
 * throws while there is nothing to undo. The guard remembers how deep the thread has been, so that
 * it usually only compares the stack pointer. A shorter path may run within a longer one, and then
 * never throws. See {@code StackOverflowTest}.
 */
public final class StackGuard {
  /** Enough to take blocks or to mark, interpreted, and to load the classes for it. */
  private static final int BARRIER_PATH_BYTES = 24 << 10;

  private static final int SHORT_PATH_BYTES = BARRIER_PATH_BYTES + (8 << 10);

  /** Likewise for a collection with every report on. */
  private static final int LONG_PATH_BYTES = 48 << 10;

  /** A probe goes this much further, so that a deepening recursion seldom needs another. */
  private static final int STRIDE_BYTES = 8 << 10;

  /** No frame of {@link #descendBlindly} is smaller. */
  private static final int BLIND_FRAME_BYTES = 64;

  // The stack of this thread is known to have room between these addresses.
  private @Nullable Thread thread;
  private long lowest;
  private long highest;

  /** Uses the result of a blind probe, or the compiler could drop its words. */
  @SuppressWarnings("UnusedVariable")
  private long blindResult;

  public StackGuard() {}

  /** Called by the write barrier, which may run within any other path. */
  public void beforeBarrierPath() {
    require(BARRIER_PATH_BYTES);
  }

  /** Called before other work that cannot collect. */
  public void beforeShortPath() {
    require(SHORT_PATH_BYTES);
  }

  /** Called before work that may collect. */
  public void beforeLongPath() {
    require(LONG_PATH_BYTES);
  }

  private void require(int bytes) {
    long top = StackPointer.read();
    if (top - bytes < lowest || top > highest || !Thread.currentThread().equals(thread)) {
      probe(top, bytes);
    }
  }

  private void probe(long top, int bytes) {
    if (!StackPointer.AVAILABLE) {
      blindResult = descendBlindly(bytes / BLIND_FRAME_BYTES, 1, 2, 3, 4, 5, 6);
      return;
    }
    long bottom = top - bytes - STRIDE_BYTES;
    descendTo(bottom);
    Thread current = Thread.currentThread();
    // A virtual thread moves from one stack to another.
    boolean sameStack = current.equals(thread) && !current.isVirtual();
    long low = sameStack ? Math.min(lowest, bottom) : bottom;
    highest = sameStack ? Long.MAX_VALUE : top;
    lowest = low;
    thread = current;
  }

  private static void descendTo(long bottom) {
    if (StackPointer.read() > bottom) {
      descendTo(bottom);
    }
  }

  /** Each level needs its six words after the call, and so keeps them in its frame. */
  private static long descendBlindly(int levels, long a, long b, long c, long d, long e, long f) {
    if (levels == 0) {
      return 0;
    }
    long below = descendBlindly(levels - 1, b, c, d, e, f, a + 1);
    return (((((below ^ a) * b) ^ c) * d) ^ e) * f;
  }
}
