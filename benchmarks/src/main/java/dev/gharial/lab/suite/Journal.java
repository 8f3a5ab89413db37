package dev.gharial.lab.suite;

import dev.gharial.lab.harness.Outcome;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The finished steps of a run, a file each, kept in its draft until it ends. The same command on
 * the same build and machine goes on from there.
 */
final class Journal {
  private static final String FOLDER = ".journal";
  private static final String IDENTITY = "identity";

  private final Path folder;

  private record Entry(Results.Run run, List<Measurement> measurements) {}

  /** Opens the draft's journal. A draft of anything but this identity is emptied first. */
  Journal(Path draft, String identity) throws IOException {
    folder = draft.resolve(FOLDER);
    Path file = folder.resolve(IDENTITY);
    if (!Files.exists(file) || !Files.readString(file).equals(identity)) {
      FileTrees.delete(draft);
      Files.createDirectories(folder);
      Files.writeString(file, identity);
    }
  }

  void add(Outcome outcome) {
    Results.Run run = outcome.run();
    if (run != null) {
      JsonFiles.write(fileOf(outcome.step()), new Entry(run, outcome.measurements()));
    }
  }

  /**
   * Adds the finished steps to the results, and returns the others. A round that was cut short runs
   * again for all of its subject's sides, since they are compared in pairs.
   */
  List<Step> resume(List<Step> steps, Results results) {
    Function<Step, String> round = step -> step.subject() + " " + step.round();
    Set<String> unfinished =
        steps.stream()
            .filter(step -> !Files.exists(fileOf(step)))
            .map(round)
            .collect(Collectors.toSet());
    List<Step> pending = new ArrayList<>();
    for (Step step : steps) {
      if (unfinished.contains(round.apply(step))) {
        pending.add(step);
      } else {
        Entry entry = JsonFiles.read(fileOf(step), Entry.class);
        results.add(entry.run(), entry.measurements());
      }
    }
    return pending;
  }

  void delete() throws IOException {
    FileTrees.delete(folder);
  }

  private Path fileOf(Step step) {
    return folder.resolve(Suite.fileName(step) + ".json");
  }
}
