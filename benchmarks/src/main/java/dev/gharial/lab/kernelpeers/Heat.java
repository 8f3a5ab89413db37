package dev.gharial.lab.kernelpeers;

import dev.gharial.lab.kernelpeers.HeatResult.Role;
import java.util.List;
import java.util.function.DoubleSupplier;

/** One piece of work, the memory that it needs, and the sides that do it. */
interface Heat extends AutoCloseable {
  /** The sides that can run: those in C only if the library has loaded. */
  List<Side> sides(CLibrary library);

  @Override
  void close();

  /**
   * One way to do the work.
   *
   * @param trial does it once, checks the outcome, and returns the nanoseconds for each unit
   */
  record Side(String name, Role role, String unit, DoubleSupplier trial) {}
}
