package dev.gharial.runtime.options;

/** Whether survivors of the nursery are copied once more within generation 0 before promotion. */
public enum Aging {
  /** Only while enough of them die there to pay for the second copy. */
  AUTO,
  ON,
  OFF
}
