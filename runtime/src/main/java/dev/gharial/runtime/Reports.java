package dev.gharial.runtime;

import dev.gharial.runtime.eventlog.EventClass;
import dev.gharial.runtime.eventlog.EventLog;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.CollectionLines;
import dev.gharial.runtime.telemetry.Figures;
import dev.gharial.runtime.telemetry.FlightEvents;
import dev.gharial.runtime.telemetry.ReportFile;
import dev.gharial.runtime.telemetry.Summary;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The reports that a heap's flags ask for. They begin before it opens, and end after it closes. */
final class Reports implements AutoCloseable {
  private final Deque<Runnable> endings = new ArrayDeque<>();

  /** Fails if a report could not be written, or is misspelt, before any file is touched. */
  static void requireWritable(HeapOptions options) {
    Map<Path, String> flags = new HashMap<>();
    eventClasses(options.settings);
    options
        .reportPaths()
        .byFlag()
        .forEach(
            (flag, file) -> {
              ReportFile.requireWritable(flag, file);
              String other = flags.put(file.toAbsolutePath().normalize(), flag);
              if (other != null) {
                throw new IllegalArgumentException(
                    other + " and " + flag + " both name " + file + "; give each its own file");
              }
            });
  }

  /** Starts the heap profile, if there is one. The collectors are built around it. */
  @Nullable Profiler beginProfile(HeapOptions options) {
    Path file = options.reportPaths().profile().orElse(null);
    if (file == null) {
      return null;
    }
    // The flags that tell one picture from another, and fit in its title.
    List<String> flags =
        options.settings.flags().stream().filter(flag -> flag.matches("-[hi].*|.*-gc")).toList();
    String job = options.program + " +RTS " + String.join(" ", flags);
    Profiler profiler = new Profiler(options.settings, file, job);
    endings.push(profiler::close);
    return profiler;
  }

  void begin(Heap heap, HeapOptions options) {
    endings.push(FlightEvents.follow(heap.storage.observers));
    if (options.settings.get(ReportFlags.JMX)) {
      endings.push(HeapBean.register(heap, options));
    }
    Flag<String> statistics = options.reportPaths().statisticsFlag().orElse(null);
    if (statistics != null) {
      beginStatistics(heap, options, statistics);
    }
    Path log = options.reportPaths().eventLog().orElse(null);
    if (log != null) {
      beginEventLog(heap, options, log);
    }
  }

  /** Starts the statistics of {@code -t}, {@code -s} or {@code -S}. */
  private void beginStatistics(Heap heap, HeapOptions options, Flag<String> flag) {
    Path path = options.reportPaths().statistics().orElse(null);
    Consumer<String> out = path == null ? standardError() : statisticsFile(options, flag, path);
    CollectionLines lines =
        flag.equals(ReportFlags.EACH_COLLECTION) ? new CollectionLines(heap.lifetime, out) : null;
    if (lines != null) {
      heap.storage.observers.add(lines);
    }
    endings.push(
        () -> {
          Figures figures = heap.statistics().figures;
          if (lines != null) {
            lines.end(figures.allocatedBytes());
          }
          if (!flag.equals(ReportFlags.ONE_LINE)) {
            out.accept(Summary.of(figures));
          } else if (options.settings.get(ReportFlags.MACHINE_READABLE)) {
            out.accept(Summary.machineReadable(figures));
          } else {
            out.accept(Summary.oneLine(figures));
          }
        });
  }

  private static Consumer<String> standardError() {
    PrintStream err = System.err;
    return text -> {
      err.writeBytes(text.getBytes(StandardCharsets.UTF_8));
      err.flush();
    };
  }

  /** If a write fails the heap works on, and closing it reports that. */
  private Consumer<String> statisticsFile(HeapOptions options, Flag<String> flag, Path path) {
    ReportFile file = new ReportFile(flag.prefix(), path);
    endings.push(file::finish);
    file.print(commandLine(options));
    return file::print;
  }

  /** The first line of a file of statistics, which GHC's readers skip. */
  private static String commandLine(HeapOptions options) {
    return options.flags().stream()
        .map(Reports::quoted)
        .collect(Collectors.joining("", quoted(options.program) + "+RTS ", "\n"));
  }

  private static String quoted(String word) {
    return "'" + ReportFile.oneLine(word).replace("'", "'\\''") + "' ";
  }

  /** Refuses unknown classes of events. */
  private static Set<EventClass> eventClasses(Settings settings) {
    String letters = settings.has(ReportFlags.EVENT_LOG) ? settings.get(ReportFlags.EVENT_LOG) : "";
    try {
      return EventClass.parse(letters);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          ReportFile.oneLine("bad runtime flag -l" + letters + ": " + e.getMessage()), e);
    }
  }

  /**
   * Starts the event log, which {@code -ol} alone asks for too. It ends last, because a profile may
   * have samples for it as it closes.
   */
  private void beginEventLog(Heap heap, HeapOptions options, Path path) {
    ReportFile file = new ReportFile("-l", path);
    try {
      heap.eventLog =
          EventLog.begin(
              options.settings,
              heap.storage.observers,
              heap.storage.capabilities,
              heap.storage.plan.cycles(),
              heap.profiler,
              options.program,
              eventClasses(options.settings),
              file,
              problem ->
                  System.err.println(
                      ReportFile.oneLine("gharial: event log " + path + ": " + problem)));
      endings.addLast(heap.eventLog::close);
    } catch (IOException e) {
      throw ReportFile.failure("-l", path, e);
    } finally {
      endings.addLast(file::finish);
    }
  }

  /** Ends every report, even if one fails. */
  @Override
  public synchronized void close() {
    Runnable ending = endings.poll();
    if (ending != null) {
      try {
        ending.run();
      } finally {
        close();
      }
    }
  }
}
