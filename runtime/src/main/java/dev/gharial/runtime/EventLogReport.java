package dev.gharial.runtime;

import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.ReportFile;
import java.nio.file.Path;
import java.util.Optional;

/** The event log, as one of a heap's {@link Reports}. */
final class EventLogReport {
  private EventLogReport() {}

  static Optional<Path> file(HeapOptions options) {
    Settings settings = options.settings;
    if (!settings.has(ReportFlags.EVENT_LOG)) {
      return Optional.empty();
    }
    return Optional.of(
        settings.has(ReportFlags.EVENT_LOG_FILE)
            ? ReportFile.path("-ol", settings.get(ReportFlags.EVENT_LOG_FILE))
            : ReportFile.path("-l", ReportFlags.stem(settings, options.program) + ".eventlog"));
  }

  /** Starts the log of a heap that is not yet open, and returns what ends it once it has closed. */
  static Runnable begin(Heap heap, HeapOptions options) {
    return () -> {};
  }
}
