package dev.gharial.runtime;

import dev.gharial.runtime.eventlog.EventClass;
import dev.gharial.runtime.eventlog.EventLog;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.ReportFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Set;

/** The event log, as one of a heap's {@link Reports}. {@code -ol} alone asks for it too. */
final class EventLogReport {
  private EventLogReport() {}

  /** Refuses unknown classes of events. */
  static Set<EventClass> classes(Settings settings) {
    String letters = settings.has(ReportFlags.EVENT_LOG) ? settings.get(ReportFlags.EVENT_LOG) : "";
    try {
      return EventClass.parse(letters);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          oneLine("bad runtime flag -l" + letters + ": " + e.getMessage()), e);
    }
  }

  /** Starts the log of a heap that is not yet open, and returns what ends it once it has closed. */
  static Runnable begin(Heap heap, HeapOptions options) {
    Path file = options.reportPaths().eventLog().orElse(null);
    if (file == null) {
      return () -> {};
    }
    OutputStream out = ReportFile.open("-l", file);
    heap.eventLog = open(heap, options, file, out);
    return () -> {
      try (out) {
        heap.eventLog.close();
      } catch (IOException e) {
        throw ReportFile.failure("-l", file, e);
      }
    };
  }

  private static EventLog open(Heap heap, HeapOptions options, Path file, OutputStream out) {
    try {
      return EventLog.begin(
          options.settings,
          heap.storage.observers,
          heap.storage.capabilities,
          heap.storage.plan.cycles(),
          options.program,
          classes(options.settings),
          out,
          problem -> System.err.println(oneLine("gharial: event log " + file + ": " + problem)));
    } catch (IOException e) {
      try {
        out.close();
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      throw ReportFile.failure("-l", file, e);
    }
  }

  private static String oneLine(String text) {
    return text.replaceAll("\\p{Cntrl}", "?");
  }
}
