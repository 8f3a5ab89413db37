package dev.gharial.lab.run;

import dev.gharial.lab.io.AtomicFiles;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogWriter;

/**
 * A finished run.
 *
 * @param histograms those that the result sums up, each with its tag, and the pauses first
 */
public record Run(RunResult result, long startEpochMillis, List<Histogram> histograms) {
  private static final double MEBIBYTE = 1 << 20;

  /** The main figures, on one line, and two more for a replayed graph. */
  public String summary() {
    Double maxStallMs = result.maxStallMs();
    return String.format(
        Locale.ROOT,
        "%s: %.1f ms; %.1f MiB allocated, %.1f MiB peak heap; %d minor and %d major collections;"
            + " pauses %.1f ms in all, p99 %.2f ms, max %.2f ms%s%s%s",
        result.workload(),
        result.wallMs(),
        result.allocatedBytes() / MEBIBYTE,
        result.peakHeapBytes() / MEBIBYTE,
        result.minorCollections(),
        result.majorCollections(),
        result.totalPauseMs(),
        result.p99PauseMs(),
        result.maxPauseMs(),
        maxStallMs == null ? "" : String.format(Locale.ROOT, "; max stall %.2f ms", maxStallMs),
        responseSummary(),
        replaySummary());
  }

  private String replaySummary() {
    if (result.fullCollectionMs() == null) {
      return "";
    }
    Double ghcMs = result.ghcCollectionMs();
    return String.format(
        Locale.ROOT,
        "%none full collection of its %d live objects: %.1f ms%s%n"
            + "shapes and sharing are real, as in the graph; lifetimes are synthetic",
        result.liveObjects(),
        result.fullCollectionMs(),
        ghcMs == null
            ? ""
            : String.format(Locale.ROOT, "; GHC took %.1f ms when it was captured", ghcMs));
  }

  private String responseSummary() {
    Responses times = result.responses();
    if (times == null) {
      return "";
    }
    return String.format(
        Locale.ROOT,
        "; %.0f of %d operations a second, responses p50 %.3f ms, p99 %.3f ms, max %.3f ms",
        times.achievedRate(),
        times.rate(),
        times.p50Ms(),
        times.p99Ms(),
        times.maxMs());
  }

  /**
   * Saves an HdrHistogram log with two histograms in nanoseconds, tagged {@code pause} and {@code
   * stall}. The second is empty for a workload without operations, and at a fixed rate, which adds
   * a third tagged {@code response}. Last come the pauses again with no tag, which is what {@code
   * HistogramLogProcessor} reads unless it is given one.
   */
  public void writeHistogramLog(Path file) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (PrintStream out = new PrintStream(bytes, false, StandardCharsets.UTF_8)) {
      HistogramLogWriter log = new HistogramLogWriter(out);
      log.outputLogFormatVersion();
      log.outputComment("Values are in nanoseconds; Interval_Max is in milliseconds.");
      log.outputStartTime(startEpochMillis);
      log.outputBaseTime(startEpochMillis);
      log.outputLegend();
      histograms.forEach(times -> log.outputIntervalHistogram(0, result.wallMs() / 1000, times));
      Histogram untagged = histograms.getFirst().copy();
      untagged.setTag(null);
      log.outputIntervalHistogram(0, result.wallMs() / 1000, untagged);
    }
    AtomicFiles.write(file, bytes.toByteArray());
  }
}
