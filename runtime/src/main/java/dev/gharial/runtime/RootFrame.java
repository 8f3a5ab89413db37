package dev.gharial.runtime;

/**
 * A scope on a mutator's root stack. Closing it drops every root that was pushed since it opened.
 *
 * {@snippet :
 * try (RootFrame _ = mutator.openFrame()) {
 *   int left = mutator.push(eval(first));
 *   long right = eval(second);
 *   return mutator.construct(PAIR, mutator.getRoot(left), right);
 * }
 * }
 */
public final class RootFrame implements AutoCloseable {
  private static final int CLOSED = Integer.MAX_VALUE;

  private final Mutator mutator;
  private int base;

  RootFrame(Mutator mutator, int base) {
    this.mutator = mutator;
    this.base = base;
  }

  /** Drops the frame's roots, if any are left. No object moves. Closing twice is harmless. */
  @Override
  public void close() {
    if (base < mutator.rootCount()) {
      mutator.popTo(base);
    }
    base = CLOSED;
  }
}
