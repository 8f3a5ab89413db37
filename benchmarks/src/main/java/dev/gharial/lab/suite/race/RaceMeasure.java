package dev.gharial.lab.suite.race;

import dev.gharial.lab.suite.race.RaceResult.Report;
import org.jspecify.annotations.Nullable;

/** A figure that the race compares. Less is better. */
enum RaceMeasure {
  WALL("wall time", "ms"),
  CPU("CPU time", "ms"),
  STALL("longest stall", "ms"),
  HEAP("peak heap", "MB"),
  RESIDENT("resident memory", "MB"),
  STARTUP("start-up", "ms"),
  PROCESS("whole process", "ms"),
  ALLOCATED("allocated", "MB");

  final String label;
  final String unit;

  RaceMeasure(String label, String unit) {
    this.label = label;
    this.unit = unit;
  }

  /** Null if the run did not finish, or does not have this figure. */
  @Nullable Double of(RaceResult result) {
    Report report = result.report();
    if (report == null) {
      return null;
    }
    return switch (this) {
      case WALL -> Double.valueOf(report.wallMs());
      case CPU -> report.cpuMs();
      case STALL -> report.maxStallMs();
      case HEAP -> megabytes(report.peakHeapBytes());
      case RESIDENT -> megabytes(report.peakResidentBytes());
      case STARTUP -> Double.valueOf(report.startupMs());
      case PROCESS -> Double.valueOf(result.processMs());
      case ALLOCATED -> megabytes(report.allocatedBytes());
    };
  }

  private static @Nullable Double megabytes(@Nullable Long bytes) {
    return bytes == null ? null : bytes / 1e6;
  }
}
