package dev.gharial.runtime.options;

/** How the room between two major collections follows from the live data. */
public enum SizingRule {
  PROPORTIONAL,
  BALANCED
}
