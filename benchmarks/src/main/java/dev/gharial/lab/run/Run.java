package dev.gharial.lab.run;

import dev.gharial.lab.io.AtomicFiles;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogWriter;

/** A finished run: its result, and the pauses and stalls that the result sums up. */
public final class Run {
  private static final double MEBIBYTE = 1 << 20;

  private final RunResult result;
  private final long startEpochMillis;
  private final Histogram pauses;
  private final Histogram stalls;

  Run(RunResult result, long startEpochMillis, Histogram pauses, Histogram stalls) {
    this.result = result;
    this.startEpochMillis = startEpochMillis;
    this.pauses = pauses;
    this.stalls = stalls;
    pauses.setTag("pause");
    stalls.setTag("stall");
  }

  public RunResult result() {
    return result;
  }

  /** The main figures, on one line. */
  public String summary() {
    Double maxStallMs = result.maxStallMs();
    return String.format(
        Locale.ROOT,
        "%s: %.1f ms; %.1f MiB allocated, %.1f MiB peak heap; %d minor and %d major collections;"
            + " pauses %.1f ms in all, p99 %.2f ms, max %.2f ms%s",
        result.workload(),
        result.wallMs(),
        result.allocatedBytes() / MEBIBYTE,
        result.peakHeapBytes() / MEBIBYTE,
        result.minorCollections(),
        result.majorCollections(),
        result.totalPauseMs(),
        result.p99PauseMs(),
        result.maxPauseMs(),
        maxStallMs == null ? "" : String.format(Locale.ROOT, "; max stall %.2f ms", maxStallMs));
  }

  /**
   * Saves an HdrHistogram log with two histograms in nanoseconds, tagged {@code pause} and {@code
   * stall}. The second is empty for a workload without operations.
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
      log.outputIntervalHistogram(0, result.wallMs() / 1000, pauses);
      log.outputIntervalHistogram(0, result.wallMs() / 1000, stalls);
    }
    AtomicFiles.write(file, bytes.toByteArray());
  }
}
