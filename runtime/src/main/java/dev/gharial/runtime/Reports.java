package dev.gharial.runtime;

import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.FlightEvents;
import dev.gharial.runtime.telemetry.ReportFile;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The reports that a heap's flags ask for. They begin before it opens, and end after it closes. */
final class Reports implements AutoCloseable {
  private final Deque<Runnable> endings = new ArrayDeque<>();

  /** Fails if a report could not be written, or is misspelt, before any file is touched. */
  static void requireWritable(HeapOptions options) {
    Map<Path, String> flags = new HashMap<>();
    EventLogReport.classes(options.settings);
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
    endings.push(StatisticsReport.begin(heap, options));
    endings.push(EventLogReport.begin(heap, options));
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
