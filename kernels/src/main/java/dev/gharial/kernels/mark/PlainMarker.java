package dev.gharial.kernels.mark;

/** Pops and visits, and waits for memory each time. */
final class PlainMarker extends FastMarker {
  PlainMarker(Parts parts) {
    super(parts);
  }

  @Override
  public boolean drain(int budget) {
    unspent = budget;
    while (unspent > 0 && !stack.isEmpty()) {
      unspent -= visitDepthFirst(unspent, Integer.MAX_VALUE);
    }
    return stack.isEmpty();
  }
}
