package dev.gharial.lab.experiment;

import dev.gharial.lab.report.Environment;

/** Tells like machines from unlike ones. */
final class Machines {
  private Machines() {}

  /**
   * Two machines are alike when this is the same. Memory is rounded, because the kernel keeps back
   * a slightly different amount at each boot.
   */
  static String describe(Environment machine) {
    return String.join(
        ", ",
        machine.processor(),
        machine.cores() + " cores",
        Math.round(machine.memoryBytes() / (double) (1L << 30)) + " GiB",
        machine.operatingSystem(),
        machine.jdk());
  }
}
