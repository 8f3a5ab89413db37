package dev.gharial.lab.cache;

/** The places where the model counts misses. Both TLBs see every access, as alternatives. */
public enum CacheLevel {
  L1("L1"),
  L2("L2"),
  L3("L3"),
  SMALL_PAGE_TLB("TLB, 4 KiB pages"),
  HUGE_PAGE_TLB("TLB, 2 MiB pages");

  private final String label;

  CacheLevel(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }
}
