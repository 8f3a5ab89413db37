package dev.gharial.runtime.telemetry;

import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The files that a heap's flags ask it to report to, when it runs the program of this name. */
public record ReportPaths(Settings settings, String program) {
  /** Every file, by the flag that asks for it. */
  public Map<String, Path> byFlag() {
    Map<String, Path> files = new LinkedHashMap<>();
    statistics().ifPresent(file -> files.put(statisticsFlag().orElseThrow().prefix(), file));
    eventLog().ifPresent(file -> files.put("-l", file));
    profile().ifPresent(file -> files.put("-h", file));
    return files;
  }

  /** Whichever of {@code -t}, {@code -s} and {@code -S} counts. */
  public Optional<Flag<String>> statisticsFlag() {
    return ReportFlags.STATISTICS.stream().filter(settings::has).findFirst();
  }

  /** Empty too if the statistics go to standard error. */
  public Optional<Path> statistics() {
    return statisticsFlag()
        .filter(flag -> !List.of("", "stderr").contains(settings.get(flag)))
        .map(flag -> ReportFile.path(flag.prefix(), settings.get(flag)));
  }

  public Optional<Path> eventLog() {
    if (settings.has(ReportFlags.EVENT_LOG_FILE)) {
      return Optional.of(ReportFile.path("-ol", settings.get(ReportFlags.EVENT_LOG_FILE)));
    }
    return settings.has(ReportFlags.EVENT_LOG) ? besideStem("-l", ".eventlog") : Optional.empty();
  }

  public Optional<Path> profile() {
    return settings.get(ReportFlags.HEAP_PROFILE) == ReportFlags.Bands.NONE
        ? Optional.empty()
        : besideStem("-h", ".hp");
  }

  private Optional<Path> besideStem(String flag, String extension) {
    String stem = settings.has(ReportFlags.STEM) ? settings.get(ReportFlags.STEM) : program;
    return Optional.of(ReportFile.path(flag, stem + extension));
  }
}
