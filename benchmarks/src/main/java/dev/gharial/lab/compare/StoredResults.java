package dev.gharial.lab.compare;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.sweep.SweepFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The figures of any result folder. */
final class StoredResults {
  /** For each kind of machine, the processes of each figure, by its name. */
  final Map<String, Map<String, List<Measurement>>> byMachine = new LinkedHashMap<>();

  /** The steps of an earlier release that hold nothing to compare. */
  final Set<String> unread = new TreeSet<>();

  final Contents contents;

  /** The part of a {@link Summary} that is needed, so that the rest may change. */
  record Contents(
      String command,
      Environment environment,
      List<String> failures,
      List<String> notes,
      List<Results.Run> runs,
      @Nullable List<Measurement> measurements) {}

  StoredResults(Path folder) {
    Path file = folder.resolve(SweepFolder.SUMMARY);
    file = Files.exists(file) ? file : folder.resolve("profile.json");
    if (!Files.exists(file)) {
      throw new IllegalArgumentException(
          Files.exists(folder.resolve(SweepFolder.PLAN))
              ? folder + " holds an unfinished sweep; run its command again to finish it"
              : folder + " is not a result folder: it has no " + SweepFolder.SUMMARY);
    }
    contents = JsonFiles.read(file, Summary.FORMAT_VERSION, Contents.class);
    Objects.requireNonNullElseGet(
            contents.measurements(), () -> Migration.of(folder, contents.runs(), unread))
        .forEach(this::add);
  }

  private void add(Measurement stored) {
    Map<String, String> parameters = new HashMap<>(stored.parameters());
    String machine =
        Objects.requireNonNullElse(
            parameters.remove(Measurement.MACHINE), contents.environment().machine());
    Measurement anywhere =
        new Measurement(
            stored.what(),
            parameters,
            stored.side(),
            stored.process(),
            stored.samples(),
            stored.unit());
    byMachine
        .computeIfAbsent(machine, absent -> new LinkedHashMap<>())
        .computeIfAbsent(anywhere.name(), absent -> new ArrayList<>())
        .add(anywhere);
  }

  int count() {
    return byMachine.values().stream().mapToInt(Map::size).sum();
  }

  /** The command and the commit. */
  String origin() {
    String commit = Objects.requireNonNullElse(contents.environment().commit(), "unknown");
    String dirty = contents.environment().dirty() ? "-dirty" : "";
    return "%s (commit %.10s%s)".formatted(contents.command(), commit, dirty);
  }
}
