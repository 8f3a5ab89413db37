package dev.gharial.runtime;

import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.telemetry.CollectionLines;
import dev.gharial.runtime.telemetry.ReportFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The statistics of {@code -t}, {@code -s} and {@code -S}, as one of a heap's {@link Reports}. */
final class StatisticsReport {
  private final Heap heap;
  private final Flag<String> flag;
  private final boolean machineReadable;
  private final Optional<Path> file;
  private final OutputStream out;
  private final @Nullable CollectionLines lines;

  /** The first failure to write. The heap works on, and closing it reports this. */
  private volatile @Nullable IOException failure;

  private StatisticsReport(Heap heap, HeapOptions options, Flag<String> flag) {
    this.heap = heap;
    this.flag = flag;
    machineReadable = options.settings.get(ReportFlags.MACHINE_READABLE);
    file = options.reportPaths().statistics();
    out = file.isPresent() ? ReportFile.open(flag.prefix(), file.get()) : System.err;
    if (file.isPresent()) {
      write(commandLine(options));
    }
    lines =
        flag.equals(ReportFlags.EACH_COLLECTION)
            ? new CollectionLines(heap.lifetime, this::write)
            : null;
    if (lines != null) {
      heap.storage.observers.add(lines);
    }
  }

  /** Starts the report of a heap that is not yet open, and returns what ends it. */
  static Runnable begin(Heap heap, HeapOptions options) {
    Optional<Flag<String>> flag = options.reportPaths().statisticsFlag();
    return flag.isEmpty() ? () -> {} : new StatisticsReport(heap, options, flag.get())::end;
  }

  /** The first line of a file, which GHC's readers skip. */
  private static String commandLine(HeapOptions options) {
    return options.flags().stream()
        .map(StatisticsReport::quoted)
        .collect(Collectors.joining("", quoted(options.program) + "+RTS ", "\n"));
  }

  private static String quoted(String word) {
    return "'" + word.replaceAll("\\p{Cntrl}", "?").replace("'", "'\\''") + "' ";
  }

  private void write(String text) {
    try {
      out.write(text.getBytes(StandardCharsets.UTF_8));
      out.flush();
    } catch (IOException e) {
      failure = failure == null ? e : failure;
    }
  }

  private void end() {
    Statistics statistics = heap.statistics();
    if (lines != null) {
      lines.close();
      write(lines.lastLine(statistics.allocatedBytes()));
    }
    if (!flag.equals(ReportFlags.ONE_LINE)) {
      write(statistics.summary());
    } else {
      write(machineReadable ? statistics.machineReadable() : statistics.oneLine());
    }
    if (file.isPresent()) {
      closeFile(file.get());
    }
  }

  private void closeFile(Path path) {
    IOException cause = failure;
    try {
      out.close();
    } catch (IOException e) {
      cause = cause == null ? e : cause;
    }
    if (cause != null) {
      throw ReportFile.failure(flag.prefix(), path, cause);
    }
  }
}
