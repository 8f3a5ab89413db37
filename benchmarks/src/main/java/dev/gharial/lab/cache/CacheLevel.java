package dev.gharial.lab.cache;

/** The places where the model counts misses. Both TLBs see every access, as alternatives. */
public enum CacheLevel {
  L1,
  L2,
  L3,
  SMALL_PAGE_TLB,
  HUGE_PAGE_TLB;

  boolean isTlb() {
    return this == SMALL_PAGE_TLB || this == HUGE_PAGE_TLB;
  }
}
