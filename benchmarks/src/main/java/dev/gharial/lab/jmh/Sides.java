package dev.gharial.lab.jmh;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * A profiler that reports each side of a benchmark's {@link Turns} as a secondary metric, and the
 * size of its graph as {@code objects}. JMH's own counters cannot be named at run time.
 */
public final class Sides implements InternalProfiler {
  private static volatile @Nullable Turns watched;

  static void watch(@Nullable Turns turns) {
    watched = turns;
  }

  @Override
  public String getDescription() {
    return "The time of each side of a benchmark whose sides take turns";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    watch(null);
  }

  @Override
  public Collection<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    Map<String, ScalarResult> metrics = new LinkedHashMap<>();
    Turns turns = watched;
    if (turns != null) {
      turns.sides.forEach(side -> put(metrics, side.name, turns.nanos(side.name), side.unit));
      if (turns.graphObjects > 0) {
        put(metrics, "objects", (double) turns.graphObjects, "objects");
      }
    }
    return metrics.values();
  }

  private static void put(
      Map<String, ScalarResult> metrics, String name, double value, String unit) {
    metrics.put(name, new ScalarResult(name, value, unit, AggregationPolicy.AVG));
  }
}
