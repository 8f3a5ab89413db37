package dev.gharial.runtime.telemetry;

import static dev.gharial.runtime.telemetry.Figures.seconds;

import dev.gharial.runtime.telemetry.Lifetime.Time;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Lays {@link Figures} out column for column as GHC does, so that its users' scripts read them. */
public final class Summary {
  private final Figures figures;
  private final Counters.Totals totals;
  private final StringBuilder text = new StringBuilder();

  private Summary(Figures figures) {
    this.figures = figures;
    totals = figures.totals();
  }

  /** The text of {@code -s}. */
  public static String of(Figures figures) {
    Summary summary = new Summary(figures);
    summary.memory();
    summary.collections();
    summary.threads();
    summary.times();
    summary.pauses();
    return summary.text.toString();
  }

  /** The line of {@code -t}. */
  public static String oneLine(Figures figures) {
    return String.format(
        Locale.ROOT,
        "<<ghc: %d bytes, %d GCs, %d/%d avg/max bytes residency (%d samples), %dM in use,"
            + " %s, %s, %s :ghc>>\n",
        figures.allocatedBytes(),
        figures.collections(),
        figures.meanLiveBytes(),
        figures.totals().peaks().liveBytes(),
        figures.totals().majorCollections(),
        figures.peakHeapBytes() >> 20,
        brief("INIT", figures.times().init()),
        brief("MUT", figures.mutating()),
        brief("GC", figures.collecting()));
  }

  private static String brief(String name, Time time) {
    return String.format(
        Locale.ROOT,
        "%.3f %s (%.3f elapsed)",
        seconds(time.cpuNanos()),
        name,
        seconds(time.wallNanos()));
  }

  /** The list of {@code -t --machine-readable}, which Haskell can read as pairs of strings. */
  public static String machineReadable(Figures figures) {
    return figures.byKey().entrySet().stream()
        .map(figure -> "(\"" + figure.getKey() + "\", \"" + written(figure.getValue()) + "\")\n")
        .collect(Collectors.joining(" ,", " [", " ]\n"));
  }

  private static String written(Number value) {
    return value instanceof Double real
        ? String.format(Locale.ROOT, "%.6f", real)
        : value.toString();
  }

  private void line(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private void memory() {
    line("%,16d bytes allocated in the heap", figures.allocatedBytes());
    line("%,16d bytes copied during GC", totals.copiedBytes());
    if (totals.majorCollections() > 0) {
      line(
          "%,16d bytes maximum residency (%d sample(s))",
          totals.peaks().liveBytes(), totals.majorCollections());
    }
    line("%,16d bytes maximum slop", totals.peaks().slopBytes());
    line(
        "%16d MiB total memory in use (%d MB lost due to fragmentation)\n",
        figures.peakHeapBytes() >> 20, figures.fragmentationBytes() >> 20);
  }

  private void collections() {
    line("%37sTot time (elapsed)  Avg pause  Max pause", "");
    List<Timings> generations = totals.generations();
    for (int i = 0; i < generations.size(); i++) {
      Timings each = generations.get(i);
      line(
          "  Gen %2d     %5d colls, %5d par   %6.3fs  %s",
          i, each.count(), each.parallel(), seconds(each.cpuNanos()), elapsed(each));
    }
    if (figures.nonmoving()) {
      int oldest = generations.size() - 1;
      line(
          "  Gen %2d     %5d syncs,%22s%s",
          oldest, totals.syncs().count(), "", elapsed(totals.syncs()));
      line(
          "  Gen %2d      concurrent,             %6.3fs  %s",
          oldest, seconds(totals.cycles().cpuNanos()), elapsed(totals.cycles()));
    }
    text.append('\n');
  }

  private static String elapsed(Timings timings) {
    return String.format(
        Locale.ROOT,
        "%6.3fs     %.4fs    %.4fs",
        seconds(timings.nanos()),
        seconds(timings.meanNanos()),
        seconds(timings.maxNanos()));
  }

  private void threads() {
    if (totals.sharing().bytes() > 0) {
      line(
          "  Parallel GC work balance: %.2f%% (serial 0%%, perfect 100%%)\n",
          100 * figures.workBalance());
    }
    line(
        "  TASKS: %d (0 bound, %d peak workers (%d total), using -N%d)\n",
        figures.tasks().attached(),
        figures.tasks().most(),
        figures.tasks().attached(),
        figures.capabilities());
    line(
        "  SPARKS: %d (%d converted, %d overflowed, %d dud, %d GC'd, %d fizzled)\n",
        figures.sparksAskedFor(),
        figures.sparks(SparkFate.CONVERTED),
        figures.sparks(SparkFate.OVERFLOWED),
        figures.sparks(SparkFate.DUD),
        figures.sparks(SparkFate.COLLECTED),
        figures.sparks(SparkFate.FIZZLED));
  }

  private void times() {
    time("INIT", figures.times().init());
    time("MUT", figures.mutating());
    time("GC", figures.collecting());
    if (figures.nonmoving()) {
      time("CONC GC", figures.concurrent());
    }
    time("EXIT", figures.times().exit());
    time("Total", figures.times().total());
    line("\n  Alloc rate    %,d bytes per MUT second\n", figures.allocationRate());
    line(
        "  Productivity %5.1f%% of total user, %.1f%% of total elapsed\n",
        100 * figures.cpuProductivity(), 100 * figures.wallProductivity());
  }

  private void time(String name, Time time) {
    line(
        "  %-7s time  %7.3fs  (%7.3fs elapsed)",
        name, seconds(time.cpuNanos()), seconds(time.wallNanos()));
  }

  private void pauses() {
    line("  PAUSES: %d (%.3fs elapsed)", totals.pauses().count(), seconds(totals.pauses().nanos()));
    for (String percentile : Figures.PERCENTILES) {
      line("  %7s%% of them within %.6fs", percentile, figures.pauseSecondsAt(percentile));
    }
    text.append('\n');
  }
}
