package dev.gharial.lab.studies;

import dev.gharial.lab.harness.AotCache;
import dev.gharial.lab.harness.LeftOutException;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.io.IOException;
import java.util.List;

/** The lazy machine against GHC's byte-code interpreter, whole process against whole process. */
public record InterpreterStudy(Preset preset, String runghc) {
  private static final List<Race> RACES =
      List.of(
          new Race("sieve", "sieve", 4000),
          new Race("queens", "queens", 11),
          new Race("long-sieve", "sieve", 5500));
  private static final List<String> SIDES = List.of("gharial", "runghc");

  private record Race(String label, String program, int size) {}

  /** One round, with the version of {@code runghc}. */
  record Result(String runghc, List<Times> times) {}

  record Times(int size, double gharialSeconds, double runghcSeconds) {}

  public Study study() {
    List<Step> once =
        RACES.stream()
            .limit(preset.choose(1, 2, 3))
            .map(race -> new Step("runghc/" + race.label(), "", 9, space -> run(space, race)))
            .toList();
    return new Study(preset.choose(1, 3, 7), once)
        .section("The interpreter", preset.command("^runghc/"), this::describe);
  }

  private Result run(Workspace workspace, Race race)
      throws StepFailedException, IOException, InterruptedException {
    String version;
    try {
      version = workspace.start(List.of(runghc, "--version")).strip();
    } catch (IOException absent) {
      throw new LeftOutException("runghc is not installed");
    }
    String size = Integer.toString(race.size());
    String program = workspace.unpack("programs/" + race.program() + ".stg").toString();
    String twin = workspace.unpack("programs/" + race.program() + ".hs").toString();
    List<List<String>> commands =
        List.of(
            workspace.java(
                AotCache.options(workspace),
                Workspace.COMMAND_LINE,
                List.of("run", program, "--size", size)),
            List.of(runghc, twin, size));
    String[] printed = new String[2];
    double[] seconds = new double[2];
    for (int side : Step.inTurn(workspace.step().round(), List.of(0, 1))) {
      printed[side] = workspace.start(commands.get(side));
      seconds[side] = workspace.lastProcessMs() / 1000;
      Recorder recorder = workspace.recorder().side(SIDES.get(side)).with("size", size);
      recorder.add(Metric.PROCESS.label, Metric.PROCESS.unit, workspace.lastProcessMs());
    }
    Runs.requireSameOutput(printed[0], printed[1]);
    return new Result(version, List.of(new Times(race.size(), seconds[0], seconds[1])));
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "A round runs the program with gharial run and its Haskell twin with runghc, both with"
            + " default flags, and compares what they print. Each time is the whole process:"
            + " starting, compiling and running.");
    Experiment.Builder chart = digest.bars("Against runghc", "program", "whole process", "ms");
    for (String step : results.steps("runghc/")) {
      String label = step.substring("runghc/".length());
      Series ours = results.series(step + "/gharial", Metric.PROCESS);
      Series theirs = results.series(step + "/runghc", Metric.PROCESS);
      chart.point("gharial", label, ours).point("runghc", label, theirs);
      digest.atMost("Interpreter against runghc: " + label, 1, ours, theirs, "ms");
      digest.note("The peer is " + results.of(step, Result.class).getFirst().runghc() + ".");
    }
  }
}
