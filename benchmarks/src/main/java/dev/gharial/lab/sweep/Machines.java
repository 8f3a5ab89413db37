package dev.gharial.lab.sweep;

import dev.gharial.lab.report.Environment;

/** Tells like machines from unlike ones. */
public final class Machines {
  /** The parameter that a measurement has when its folder holds several kinds of machine. */
  public static final String PARAMETER = "machine";

  private Machines() {}

  /**
   * Two machines are alike when this is the same. Memory is rounded, because the kernel keeps back
   * a slightly different amount at each boot.
   */
  public static String describe(Environment machine) {
    return String.join(
        ", ",
        machine.processor(),
        machine.cores() + " cores",
        Math.round(machine.memoryBytes() / (double) (1L << 30)) + " GiB",
        machine.operatingSystem(),
        machine.jdk());
  }
}
