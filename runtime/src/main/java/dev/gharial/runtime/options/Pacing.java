package dev.gharial.runtime.options;

/** When a non-moving cycle starts. */
public enum Pacing {
  /** Early enough, by the measured rates, to end as the generation has grown by {@code -F}. */
  RATES,
  /** Once it has grown by {@code -F}, as in GHC. */
  GROWTH
}
