package dev.gharial.runtime.telemetry;

import dev.gharial.runtime.telemetry.Lifetime.Time;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A heap's totals at one moment, and the statistics that GHC derives from such totals.
 *
 * <p>Residency includes large, pinned and compact objects. Slop is the unused ends of the chunks
 * and cells that hold live objects. Tasks are mutators, and none is bound. The concurrent time is
 * that of finished cycles, and its processor time leaves out the extra threads of {@code
 * --mark-threads}.
 */
public record Figures(
    Counters.Totals totals,
    Lifetime.Times times,
    long allocatedBytes,
    long peakHeapBytes,
    boolean nonmoving,
    int capabilities,
    Tasks tasks) {
  /** The percentiles of the pauses that follow GHC's figures. */
  static final List<String> PERCENTILES = List.of("50", "90", "99", "99.9", "100");

  /** How many mutators have been attached, and the most at once. */
  public record Tasks(long attached, int most) {}

  /** Copying collections and final synchronisations. */
  Time collecting() {
    long wall = totals.syncs().nanos();
    long cpu = totals.syncs().cpuNanos();
    for (Timings generation : totals.generations()) {
      wall += generation.nanos();
      cpu += generation.cpuNanos();
    }
    return new Time(wall, cpu);
  }

  Time concurrent() {
    return new Time(totals.cycles().nanos(), totals.cycles().cpuNanos());
  }

  /**
   * What is left of the total. Concurrent work takes processor time from it, but no elapsed time.
   */
  Time mutating() {
    return times
        .total()
        .minus(times.init())
        .minus(times.exit())
        .minus(collecting())
        .minus(new Time(0, concurrent().cpuNanos()))
        .orZero();
  }

  long collections() {
    return totals.generations().stream().mapToLong(Timings::count).sum();
  }

  long meanLiveBytes() {
    return totals.peaks().cumulativeLiveBytes() / Math.max(totals.majorCollections(), 1);
  }

  long allocationRate() {
    return (long) (1e9 * ratio(allocatedBytes, mutating().cpuNanos()));
  }

  double cpuProductivity() {
    return ratio(mutating().cpuNanos(), times.total().cpuNanos());
  }

  double wallProductivity() {
    return ratio(mutating().wallNanos(), times.total().wallNanos());
  }

  double workBalance() {
    return ratio(totals.sharing().balancedBytes(), totals.sharing().bytes());
  }

  long sparks(SparkFate fate) {
    return totals.sparks().getOrDefault(fate, 0L);
  }

  long sparksAskedFor() {
    return sparks(SparkFate.CREATED) + sparks(SparkFate.DUD) + sparks(SparkFate.OVERFLOWED);
  }

  double pauseSecondsAt(String percentile) {
    return seconds(totals.pauseLengths().percentile(Double.parseDouble(percentile)));
  }

  private static double ratio(long part, long whole) {
    return whole == 0 ? 0 : (double) part / (double) whole;
  }

  static double seconds(long nanos) {
    return (double) nanos / 1e9;
  }

  /** The figures under GHC's keys, and then the pauses. */
  public Map<String, Number> byKey() {
    Map<String, Number> keys = new LinkedHashMap<>();
    keys.put("bytes allocated", allocatedBytes);
    keys.put("num_GCs", collections());
    keys.put("average_bytes_used", meanLiveBytes());
    keys.put("max_bytes_used", totals.peaks().liveBytes());
    keys.put("num_byte_usage_samples", totals.majorCollections());
    keys.put("peak_megabytes_allocated", peakHeapBytes >> 20);
    putTime(keys, "init", times.init());
    putTime(keys, "mut", mutating());
    putTime(keys, "GC", collecting());
    putTime(keys, "exit", times.exit());
    putTime(keys, "total", times.total());
    putMemory(keys);
    keys.put("alloc_rate", allocationRate());
    keys.put("productivity_cpu_percent", cpuProductivity());
    keys.put("productivity_wall_percent", wallProductivity());
    putThreads(keys);
    putCollections(keys);
    keys.put("pause_count", totals.pauses().count());
    keys.put("pause_wall_seconds", seconds(totals.pauses().nanos()));
    for (String percentile : PERCENTILES) {
      keys.put("pause_p" + percentile.replace('.', '_') + "_seconds", pauseSecondsAt(percentile));
    }
    return Collections.unmodifiableMap(keys);
  }

  private void putMemory(Map<String, Number> keys) {
    keys.put("major_gcs", totals.majorCollections());
    keys.put("allocated_bytes", allocatedBytes);
    keys.put("max_live_bytes", totals.peaks().liveBytes());
    keys.put("max_large_objects_bytes", totals.peaks().largeBytes());
    keys.put("max_compact_bytes", totals.peaks().compactBytes());
    keys.put("max_slop_bytes", totals.peaks().slopBytes());
    keys.put("max_mem_in_use_bytes", peakHeapBytes);
    keys.put("cumulative_live_bytes", totals.peaks().cumulativeLiveBytes());
    keys.put("copied_bytes", totals.copiedBytes());
    keys.put("par_copied_bytes", totals.sharing().bytes());
    keys.put("cumulative_par_max_copied_bytes", totals.sharing().mostBytes());
    keys.put("cumulative_par_balanced_copied_bytes", totals.sharing().balancedBytes());
    keys.put("fragmentation_bytes", fragmentationBytes());
  }

  /**
   * The part of the peak heap that no collection left in use: free blocks, and room to copy into.
   */
  long fragmentationBytes() {
    return Math.max(peakHeapBytes - totals.peaks().usedBytes(), 0);
  }

  private void putThreads(Map<String, Number> keys) {
    keys.put("bound_task_count", 0L);
    keys.put("sparks_count", sparksAskedFor());
    keys.put("sparks_converted", sparks(SparkFate.CONVERTED));
    keys.put("sparks_overflowed", sparks(SparkFate.OVERFLOWED));
    // GHC spells this key with a space at the end.
    keys.put("sparks_dud ", sparks(SparkFate.DUD));
    keys.put("sparks_gcd", sparks(SparkFate.COLLECTED));
    keys.put("sparks_fizzled", sparks(SparkFate.FIZZLED));
    keys.put("work_balance", workBalance());
    keys.put("n_capabilities", (long) capabilities);
    keys.put("task_count", tasks.attached());
    keys.put("peak_worker_count", (long) tasks.most());
    keys.put("worker_count", tasks.attached());
  }

  private void putCollections(Map<String, Number> keys) {
    for (int i = 0; i < totals.generations().size(); i++) {
      Timings generation = totals.generations().get(i);
      keys.put("gen_" + i + "_collections", generation.count());
      keys.put("gen_" + i + "_par_collections", generation.parallel());
      putTimings(keys, "gen_" + i, generation);
    }
    if (nonmoving) {
      keys.put("nonmoving_syncs", totals.syncs().count());
      putTimings(keys, "nonmoving_sync", totals.syncs());
      putTimings(keys, "nonmoving_concurrent", totals.cycles());
    }
  }

  private static void putTimings(Map<String, Number> keys, String name, Timings timings) {
    putTime(keys, name, new Time(timings.nanos(), timings.cpuNanos()));
    keys.put(name + "_max_pause_seconds", seconds(timings.maxNanos()));
    keys.put(name + "_avg_pause_seconds", seconds(timings.meanNanos()));
  }

  private static void putTime(Map<String, Number> keys, String name, Time time) {
    keys.put(name + "_cpu_seconds", seconds(time.cpuNanos()));
    keys.put(name + "_wall_seconds", seconds(time.wallNanos()));
  }
}
