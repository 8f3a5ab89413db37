package dev.gharial.runtime;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.Figures;
import dev.gharial.runtime.telemetry.Lifetime;
import dev.gharial.runtime.telemetry.Summary;
import dev.gharial.runtime.wiring.Storage;
import java.util.Locale;
import java.util.Map;

/** What a heap had done at one moment. */
public final class Statistics {
  private final Counters.Totals totals;
  private final long heapBytes;
  final Figures figures;

  Statistics(Storage storage, Lifetime lifetime) {
    totals = storage.counters.totals();
    heapBytes = storage.blocks.footprintBytes();
    figures =
        new Figures(
            totals,
            lifetime.times(),
            Capability.allocatedBytes(storage.capabilities),
            storage.blocks.peakFootprintBytes(),
            storage.settings.nonmoving(),
            storage.settings.get(Flags.CAPABILITIES),
            storage.attachments.tasks());
  }

  /** The bytes of all objects ever allocated. Approximate while another thread is allocating. */
  public long allocatedBytes() {
    return figures.allocatedBytes();
  }

  /** The bytes that collections have copied, promotion included. */
  public long copiedBytes() {
    return totals.copiedBytes();
  }

  /**
   * The bytes that the latest major collection found alive; 0 before the first.
   *
   * <p>With byte marks, two markers may both count an object, so this can read high. It also
   * includes what a cycle cut out by evaluating selectors, which the next cycle frees.
   */
  public long liveBytes() {
    return totals.liveBytes();
  }

  /** The most that {@link #liveBytes} has been. */
  public long maxLiveBytes() {
    return totals.peaks().liveBytes();
  }

  /**
   * The memory that the heap holds, whether in use or not, with its side tables.
   *
   * <p>Memory is given back on another thread, so this falls shortly after a collection and not
   * during it.
   */
  public long heapBytes() {
    return heapBytes;
  }

  /** The most that {@link #heapBytes} has been. */
  public long peakHeapBytes() {
    return figures.peakHeapBytes();
  }

  /** The collections that left out the oldest generation. */
  public long minorCollections() {
    return totals.minorCollections();
  }

  /** The finished collections of the oldest generation, copying or concurrent. */
  public long majorCollections() {
    return totals.majorCollections();
  }

  /** How many pauses there have been. */
  public long pauses() {
    return totals.pauses().count();
  }

  /** The length of all pauses together. */
  public long totalPauseNanos() {
    return totals.pauses().nanos();
  }

  /** The length of the longest pause. */
  public long maxPauseNanos() {
    return totals.pauses().maxNanos();
  }

  /**
   * Every figure of {@code -t --machine-readable}, under GHC's keys and in its order, and then the
   * percentiles of the pauses, such as {@code pause_p99_seconds}. Counts are {@code Long}s, and
   * times and ratios are {@code Double}s. Processor times are 0 without {@code -T}, {@code -t},
   * {@code -s} or {@code -S}.
   *
   * <p>The keys are those of GHC 9.0, without its counters of spin locks and of searches for work.
   * The added ones are {@code nonmoving_syncs}, {@code nonmoving_sync_cpu_seconds}, {@code
   * pause_count}, {@code pause_wall_seconds} and the percentiles, which are accurate to 1%.
   */
  public Map<String, Number> figures() {
    return figures.byKey();
  }

  /** The text that {@code -s} prints. */
  public String summary() {
    return Summary.of(figures);
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d bytes allocated, %d live, %d held; %d minor and %d major collections;"
            + " longest pause %.2f ms",
        allocatedBytes(),
        liveBytes(),
        heapBytes,
        minorCollections(),
        majorCollections(),
        maxPauseNanos() / 1e6);
  }
}
