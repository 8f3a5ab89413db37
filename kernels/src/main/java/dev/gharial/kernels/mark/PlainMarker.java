package dev.gharial.kernels.mark;

/** Pops and visits, and waits for memory each time. */
final class PlainMarker extends FastMarker {
  PlainMarker(Parts parts) {
    super(parts);
  }

  @Override
  public boolean drain(int budget) {
    for (int left = budget; left > 0 && !stack.isEmpty(); ) {
      left -= visitDepthFirst(left, Integer.MAX_VALUE);
    }
    return stack.isEmpty();
  }
}
