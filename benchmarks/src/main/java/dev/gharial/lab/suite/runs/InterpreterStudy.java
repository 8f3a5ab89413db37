package dev.gharial.lab.suite.runs;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.AotCache;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The lazy machine against GHC's byte-code interpreter, whole process against whole process. */
public final class InterpreterStudy implements Study<InterpreterStudy.Result> {
  private static final List<Race> RACES =
      List.of(
          new Race("sieve", "sieve", 4000),
          new Race("queens", "queens", 11),
          new Race("long-sieve", "sieve", 5500));
  private static final Duration ESTIMATE = Duration.ofSeconds(9);

  private static final String NOTE =
      "A round runs the program with gharial run and its Haskell twin with runghc, both with default"
          + " flags, and compares what they print. They take turns to go first. Each time is the"
          + " whole process: starting, compiling and running.";

  private final Preset preset;
  private final String runghc;
  private final AotCache cache = new AotCache();

  private record Race(String label, String program, int size) {
    String name() {
      return "runghc/" + label;
    }
  }

  /**
   * One round.
   *
   * @param runghc its version, or why it did not run
   * @param times of the one round, or none without {@code runghc}
   */
  public record Result(String runghc, List<Times> times) {}

  record Times(int size, double gharialSeconds, double runghcSeconds) {}

  private record Timed(String printed, double seconds) {
    static Timed run(Workspace workspace, List<String> command)
        throws StepFailedException, IOException, InterruptedException {
      long start = System.nanoTime();
      String printed = workspace.printedBy(command);
      return new Timed(printed, (System.nanoTime() - start) / 1e9);
    }
  }

  public InterpreterStudy(Preset preset, String runghc) {
    this.preset = preset;
    this.runghc = runghc;
  }

  @Override
  public List<Step<Result>> steps() {
    List<Step<Result>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(1, 3, 7); round++) {
      boolean oursFirst = round % 2 == 1;
      for (Race race : RACES.subList(0, preset.choose(1, 2, 3))) {
        steps.add(
            new Step<>(race.name(), round, ESTIMATE, workspace -> run(workspace, race, oursFirst)));
      }
    }
    return steps;
  }

  private Result run(Workspace workspace, Race race, boolean oursFirst)
      throws StepFailedException, IOException, InterruptedException {
    String version;
    try {
      version = workspace.printedBy(List.of(runghc, "--version")).strip();
    } catch (IOException absent) {
      return new Result("runghc is not installed", List.of());
    }
    String size = Integer.toString(race.size());
    String program = workspace.unpack(race.program() + ".stg").toString();
    List<String> ourCommand = cache.command(workspace, List.of("run", program, "--size", size));
    List<String> ghcCommand =
        List.of(runghc, workspace.unpack(race.program() + ".hs").toString(), size);
    Timed first = Timed.run(workspace, oursFirst ? ourCommand : ghcCommand);
    Timed second = Timed.run(workspace, oursFirst ? ghcCommand : ourCommand);
    Timed ours = oursFirst ? first : second;
    Timed ghcs = oursFirst ? second : first;
    LazyStudy.requireSameOutput(ours.printed(), ghcs.printed());
    return new Result(version, List.of(new Times(race.size(), ours.seconds(), ghcs.seconds())));
  }

  @Override
  public List<String> omissions() {
    return preset == Preset.QUICK
        ? List.of("The quick preset runs only sieve against runghc.")
        : List.of();
  }

  @Override
  public List<Section> sections(List<Measured<Result>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart = Experiment.bars("Against runghc", "program", "whole process", "s");
    for (Race race : RACES) {
      List<Result> rounds = Measured.of(results, race.name());
      if (!rounds.isEmpty()) {
        plot(chart, race, rounds);
      }
    }
    String command = preset.command("^runghc/");
    return List.of(
        new Section(
            "The interpreter", List.of(NOTE), command, List.of(), List.of(chart.build(command))));
  }

  private static void plot(Experiment.Builder chart, Race race, List<Result> rounds) {
    Goal goal =
        new Goal("Interpreter against runghc: " + race.label(), Relation.AT_MOST, 1, Target.TIMES);
    String peer = rounds.getFirst().runghc();
    List<Times> times = rounds.stream().flatMap(round -> round.times().stream()).toList();
    if (times.isEmpty()) {
      chart.target(goal.notMeasured(peer));
      return;
    }
    Spread ours = Spread.of(times, Times::gharialSeconds);
    Spread ghcs = Spread.of(times, Times::runghcSeconds);
    String x = race.program() + " " + race.size();
    chart.point("gharial", x, ours).point("runghc", x, ghcs);
    chart.target(
        goal.judge(
            ours.median() / ghcs.median(),
            "%s s / %s s (%s)".formatted(ours.text(), ghcs.text(), peer)));
  }
}
