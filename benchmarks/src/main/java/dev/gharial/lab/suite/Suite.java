package dev.gharial.lab.suite;

import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Outcome;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.Host;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.ResultsCsv;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Results;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** One run of a plan. A failed step is recorded, and the other steps still run. */
public final class Suite {
  private Suite() {}

  /** What a run found, and the page that shows it. */
  public record Report(Summary summary, Path page) {}

  /**
   * Runs the plan and puts the results in {@code out}, or beside it if a step failed.
   *
   * @param log receives progress
   */
  public static Report run(Plan plan, ResultFolder out, PrintWriter log)
      throws IOException, InterruptedException {
    Path draft = out.draft();
    try (Harness harness = new Harness(draft, log)) {
      Environment environment = Host.describe();
      Instant start = Instant.now();
      Journal journal =
          new Journal(
              draft, String.join("\n", plan.command(), environment.toString(), Host.build()));
      out.protect(draft);
      List<Step> pending = journal.resume(plan.steps(), harness.results());
      List<String> notes = new ArrayList<>(plan.notes());
      int done = plan.steps().size() - pending.size();
      if (done > 0) {
        notes.add(
            "This run resumed an interrupted one, which had finished " + done + " of the steps.");
        harness.say(notes.getLast());
      }
      harness.run(pending, outcome -> keep(outcome, journal, draft));
      notes.addAll(harness.notes());
      journal.delete();
      return publish(
          summarise(plan, harness, notes, environment, start, FileTrees.files(draft)), out);
    }
  }

  private static Report publish(Summary summary, ResultFolder out) throws IOException {
    Path draft = out.draft();
    JsonFiles.write(draft.resolve(ResultFolder.SUMMARY), summary);
    Files.writeString(draft.resolve(ResultFolder.REPORT), HtmlReport.render(summary));
    Files.writeString(draft.resolve(ResultFolder.CSV), ResultsCsv.render(summary));
    ResultFolder destination = summary.failures().isEmpty() ? out : out.forFailedRun();
    try {
      destination.replaceWith(draft);
    } catch (IOException e) {
      Path kept = Files.exists(draft) ? draft : destination.path();
      throw new IOException(e.getMessage() + "; this run's results are in " + kept, e);
    }
    return new Report(summary, destination.path().resolve(ResultFolder.REPORT));
  }

  static String fileName(Step step) {
    return step.name().replace('/', '-') + "-" + step.round();
  }

  private static void keep(Outcome outcome, Journal journal, Path draft) {
    journal.add(outcome);
    if (!outcome.log().isEmpty()) {
      Path file = draft.resolve("log").resolve(fileName(outcome.step()) + ".txt");
      try {
        Files.createDirectories(draft.resolve("log"));
        Files.writeString(file, outcome.log());
      } catch (IOException e) {
        throw AtomicFiles.failure("write", file, e);
      }
    }
  }

  /** Results that a study cannot describe fail the run, but stay in the summary with the rest. */
  private static Summary summarise(
      Plan plan,
      Harness harness,
      List<String> notes,
      Environment environment,
      Instant start,
      List<String> written) {
    Results results = harness.results();
    List<String> succeeded = results.steps("");
    List<String> failures = new ArrayList<>(harness.failures());
    List<Section> sections = new ArrayList<>();
    List<Answer> answers = new ArrayList<>();
    for (Plan.Part part : plan.parts()) {
      try {
        if (part.steps().stream().map(Step::name).anyMatch(succeeded::contains)) {
          sections.addAll(part.study().sections(results));
        }
        part.study().answer(results).ifPresent(answers::add);
      } catch (RuntimeException e) {
        failures.add(part.steps().getFirst().name() + ": the results cannot be charted: " + e);
      }
    }
    TreeSet<String> files = new TreeSet<>(written);
    files.addAll(List.of(ResultFolder.SUMMARY, ResultFolder.REPORT, ResultFolder.CSV));
    return new Summary(
        Summary.FORMAT_VERSION,
        Summary.targetsOf(sections),
        failures,
        plan.command(),
        plan.preset().toString(),
        start.truncatedTo(ChronoUnit.SECONDS).toString(),
        Duration.between(start, Instant.now()).toSeconds(),
        notes,
        environment,
        sections,
        results.runs(),
        List.copyOf(files),
        answers,
        results.measurements(),
        harness.load());
  }
}
