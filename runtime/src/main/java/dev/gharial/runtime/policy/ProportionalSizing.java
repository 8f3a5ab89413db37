package dev.gharial.runtime.policy;

/** GHC's rule: the generation grows to a multiple of its live data. */
final class ProportionalSizing extends HeapSizing {
  private final double growth;

  ProportionalSizing(double growth, long leastBytes) {
    super(leastBytes);
    this.growth = growth;
  }

  @Override
  long wantedHeadroomBytes(long liveBytes) {
    return (long) (liveBytes * (growth - 1));
  }
}
