package dev.gharial.lab.harness;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.Cleanup;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.MachinePaths;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Results;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs steps one at a time, and keeps what they give. */
public final class Harness implements AutoCloseable {
  private final Path folder;
  private final PrintWriter log;
  private final Path scratch;
  private final Cleanup cleanup;
  private final Results results = new Results();
  private final List<String> failures = new ArrayList<>();
  private final Map<String, Set<String>> leftOut = new LinkedHashMap<>();
  private final LabLock lock;
  private final Load load;
  private boolean warned;

  /**
   * Takes the {@link LabLock} and makes a scratch folder. Both last until {@link #close} or until
   * this JVM is stopped.
   *
   * @param folder where steps put the files that belong to the results
   * @param log receives progress
   */
  public Harness(Path folder, PrintWriter log) throws IOException {
    this.folder = folder;
    this.log = log;
    lock = LabLock.acquire(log);
    load = new Load();
    scratch = Files.createTempDirectory("gharial-lab");
    cleanup = new Cleanup(() -> FileTrees.discard(scratch, log));
  }

  public void run(List<Step> steps) throws IOException, InterruptedException {
    run(steps, outcome -> {});
  }

  /** Runs the steps in order, and hands each outcome on as soon as it is known. */
  public void run(List<Step> steps, Consumer<Outcome> listener)
      throws IOException, InterruptedException {
    Progress progress = new Progress(steps);
    for (Step step : steps) {
      say(progress.starting(step));
      long start = System.nanoTime();
      Outcome outcome = run(step);
      listener.accept(outcome);
      if (failures.contains(outcome.problem())) {
        say("FAILED " + outcome.problem());
      }
      progress.finished(step, Duration.ofNanos(System.nanoTime() - start));
    }
  }

  /** Runs steps of which none may fail or be left out, and stops at the first that does. */
  public void runToSucceed(List<Step> steps) throws IOException, InterruptedException {
    run(steps, Outcome::requireSuccess);
  }

  /** Runs one step, without announcing it. */
  public Outcome run(Step step) throws IOException, InterruptedException {
    Workspace workspace = workspace(step);
    try {
      JsonNode result = JsonFiles.tree(step.action().run(workspace));
      Results.Run run = new Results.Run(step.name(), step.round(), result);
      results.add(run, workspace.recorder().taken());
      return new Outcome(step, run, workspace.recorder().taken(), "", "");
    } catch (LeftOutException e) {
      String reason = hidePaths(String.valueOf(e.getMessage()));
      leftOut.computeIfAbsent(reason, absent -> new LinkedHashSet<>()).add(step.name());
      return new Outcome(step, null, List.of(), reason, "");
    } catch (StepFailedException
        | IOException
        | UncheckedIOException
        | IllegalArgumentException e) {
      String failure = step.label() + ": " + hidePaths(String.valueOf(e.getMessage()));
      failures.add(failure);

      return new Outcome(step, null, List.of(), failure, workspace.logged());
    } finally {
      FileTrees.discard(workspace.scratch(), log);
      if (!warned && load.warning().isPresent()) {
        warned = true;
        say("warning: " + load.warning().orElseThrow());
      }
    }
  }

  /**
   * A place to start processes from, for work that is no step, such as a check before the first.
   */
  public Workspace workspace(Step step) throws IOException {
    Path own = Files.createTempDirectory(scratch, "step");
    return new Workspace(step, own, scratch, folder, results);
  }

  public Path scratch() {
    return scratch;
  }

  /** Replaces this machine's folders by names such as {@code $HOME}. */
  public String hidePaths(String text) {
    return new MachinePaths(scratch, folder).hide(text);
  }

  public Results results() {
    return results;
  }

  /** One line for each step that failed. */
  public List<String> failures() {
    return List.copyOf(failures);
  }

  /** The cores that other work took while the steps ran; null where the system does not tell. */
  public @Nullable Double load() {
    return load.cores();
  }

  /**
   * What a reader of the results must know: what was left out, and whether the machine was busy.
   */
  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    leftOut.forEach(
        (reason, steps) -> notes.add("Left out " + String.join(", ", steps) + ": " + reason + "."));
    load.warning().ifPresent(warning -> notes.add("Warning: " + warning + "."));
    return notes;
  }

  public void say(String line) {
    log.println(line);
    log.flush();
  }

  @Override
  public void close() {
    cleanup.finish();
    lock.close();
  }
}
