package dev.gharial.lab.suite;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.Cleanup;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.Host;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.ResultsCsv;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;

/** One run of a plan. A failed step is recorded, and the other steps still run. */
public final class Suite {
  private final Plan plan;
  private final String commandLine;
  private final Path draft;
  private final Path scratch;
  private final Progress progress;
  private final List<Results.Run> runs = new ArrayList<>();
  private final List<String> failures = new ArrayList<>();

  /** What a run found, and the page that shows it. */
  public record Outcome(Summary summary, Path report) {}

  private Suite(Plan plan, String commandLine, Path draft, Path scratch, PrintWriter log) {
    this.plan = plan;
    this.commandLine = commandLine;
    this.draft = draft;
    this.scratch = scratch;
    progress = new Progress(plan.steps(), log);
  }

  /**
   * Runs the plan and puts the results in {@code out}, or beside it if a step failed.
   *
   * @param commandLine the main class of {@code gharial}, which the steps call
   * @param log receives progress
   */
  public static Outcome run(Plan plan, Class<?> commandLine, ResultFolder out, PrintWriter log)
      throws IOException, InterruptedException {
    Environment environment = Host.describe();
    Path scratch = Files.createTempDirectory("gharial-bench");
    List<Path> litter = new CopyOnWriteArrayList<>(List.of(scratch));
    Cleanup cleanup = new Cleanup(() -> litter.forEach(folder -> FileTrees.discard(folder, log)));
    try {
      Path draft = out.newDraft();
      litter.add(draft);
      Summary summary =
          new Suite(plan, commandLine.getName(), draft, scratch, log).measure(environment);
      JsonFiles.write(draft.resolve(ResultFolder.SUMMARY), summary);
      Files.writeString(draft.resolve(ResultFolder.REPORT), HtmlReport.render(summary));
      Files.writeString(draft.resolve(ResultFolder.CSV), ResultsCsv.render(summary));
      litter.remove(draft);
      return publish(summary, draft, out);
    } finally {
      cleanup.finish();
    }
  }

  private static Outcome publish(Summary summary, Path draft, ResultFolder out) throws IOException {
    ResultFolder destination = summary.failures().isEmpty() ? out : out.forFailedRun();
    try {
      destination.replaceWith(draft);
    } catch (IOException e) {
      Path kept = Files.exists(draft) ? draft : destination.path();
      throw new IOException(e.getMessage() + "; this run's results are in " + kept, e);
    }
    return new Outcome(summary, destination.path().resolve(ResultFolder.REPORT));
  }

  private Summary measure(Environment environment) throws IOException, InterruptedException {
    Instant start = Instant.now();
    List<Measured<NoiseProbe.Result>> noise = runSteps(plan.noise());
    Optional<Spread> noiseFloor = NoiseStudy.floor(noise);
    List<Section> sections = new ArrayList<>();
    for (Plan.Part<?> part : plan.others()) {
      sections.addAll(runStudy(part, noiseFloor));
    }
    sections.addAll(sections(plan.noise(), noise, noiseFloor));

    TreeSet<String> files = new TreeSet<>(FileTrees.files(draft));
    files.addAll(List.of(ResultFolder.SUMMARY, ResultFolder.REPORT, ResultFolder.CSV));
    return new Summary(
        Summary.FORMAT_VERSION,
        Summary.targetsOf(sections),
        failures,
        plan.command(),
        plan.preset().toString(),
        start.truncatedTo(ChronoUnit.SECONDS).toString(),
        Duration.between(start, Instant.now()).toSeconds(),
        plan.omissions(),
        environment,
        sections,
        runs,
        List.copyOf(files),
        List.of(),
        List.of(),
        null);
  }

  private <R> List<Section> runStudy(Plan.Part<R> part, Optional<Spread> noiseFloor)
      throws IOException, InterruptedException {
    return sections(part, runSteps(part), noiseFloor);
  }

  /** Results that a study cannot describe fail the run, but stay in the summary with the rest. */
  private <R> List<Section> sections(
      Plan.Part<R> part, List<Measured<R>> results, Optional<Spread> noiseFloor) {
    try {
      return results.isEmpty() ? List.of() : part.study().sections(results, noiseFloor);
    } catch (RuntimeException e) {
      failures.add(results.getFirst().step() + ": the results cannot be charted: " + e);
      return List.of();
    }
  }

  private <R> List<Measured<R>> runSteps(Plan.Part<R> part)
      throws IOException, InterruptedException {
    List<Measured<R>> results = new ArrayList<>();
    for (Step<R> step : part.steps()) {
      progress.starting(step);
      long start = System.nanoTime();
      Workspace workspace =
          new Workspace(
              commandLine, Files.createTempDirectory(scratch, "step"), draft, step.timeout());
      try {
        R result = step.action().run(workspace);
        results.add(new Measured<>(step.name(), result));
        runs.add(new Results.Run(step.name(), step.round(), JsonFiles.tree(result)));
      } catch (StepFailedException | IOException | UncheckedIOException e) {
        fail(step, workspace, e);
      }
      progress.finished(step, Duration.ofNanos(System.nanoTime() - start));
    }
    return results;
  }

  private void fail(Step<?> step, Workspace workspace, Exception cause) throws IOException {
    String failure = step.label() + ": " + workspace.hidePaths(String.valueOf(cause.getMessage()));
    failures.add(failure);
    progress.say("FAILED " + failure);
    if (Files.exists(workspace.log())) {
      String output = new String(Files.readAllBytes(workspace.log()), StandardCharsets.UTF_8);
      String name = "log/" + step.name().replace('/', '-') + "-" + step.round() + ".txt";
      Files.writeString(workspace.resultFile(name), workspace.hidePaths(output));
    }
  }
}
