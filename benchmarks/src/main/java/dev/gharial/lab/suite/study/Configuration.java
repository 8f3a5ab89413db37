package dev.gharial.lab.suite.study;

import java.util.List;
import java.util.stream.Stream;

/** The runtime flags of one workload run. */
public record Configuration(Collector collector, String nursery) {
  /** The nursery size that is repeated most, and that the targets are judged at. */
  public static final String MAIN_NURSERY = "4m";

  public static final List<Configuration> ALL =
      List.of(
          new Configuration(Collector.COPYING, "1m"),
          new Configuration(Collector.NONMOVING, "1m"),
          new Configuration(Collector.COPYING, MAIN_NURSERY),
          new Configuration(Collector.NONMOVING, MAIN_NURSERY),
          new Configuration(Collector.NONMOVING_ATOMIC, MAIN_NURSERY),
          new Configuration(Collector.COPYING, "32m"),
          new Configuration(Collector.NONMOVING, "32m"));

  /** How the old generation is collected. */
  public enum Collector {
    COPYING("copying", "--copying-gc"),
    NONMOVING("nonmoving", "--nonmoving-gc"),
    NONMOVING_ATOMIC("nonmoving-atomic", "--nonmoving-gc", "--bitmap=atomic");

    private final String label;
    private final List<String> flags;

    Collector(String label, String... flags) {
      this.label = label;
      this.flags = List.of(flags);
    }

    public List<String> flags() {
      return flags;
    }

    @Override
    public String toString() {
      return label;
    }
  }

  /** Whether this is one of the two configurations that the stall targets compare. */
  public boolean isMainPair() {
    return nursery.equals(MAIN_NURSERY) && collector != Collector.NONMOVING_ATOMIC;
  }

  public String nurseryFlag() {
    return "-A" + nursery;
  }

  public List<String> flags() {
    return Stream.concat(collector.flags.stream(), Stream.of(nurseryFlag())).toList();
  }

  public String stepName(String workload) {
    return "run/" + workload + "/" + collector + "/A" + nursery;
  }
}
