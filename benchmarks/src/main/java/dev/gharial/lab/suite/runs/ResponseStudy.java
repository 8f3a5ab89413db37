package dev.gharial.lab.suite.runs;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Findings;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.Responses;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.suite.study.Configuration;
import dev.gharial.lab.suite.study.Configuration.Collector;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.WorkloadRuns;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** Response times under both collectors, when operations arrive at a fixed rate. */
public final class ResponseStudy implements Study<RunResult> {
  private static final Load WINDOW = new Load("window", 500_000, Duration.ofSeconds(3));
  private static final Load KV = new Load("kv", 250_000, Duration.ofSeconds(9));
  private static final List<Collector> SIDES = List.of(Collector.COPYING, Collector.NONMOVING);
  private static final double KEPT_UP = 0.95;

  private static final List<Percentile> PERCENTILES =
      List.of(
          new Percentile("p50", Responses::p50Ms),
          new Percentile("p90", Responses::p90Ms),
          new Percentile("p99", Responses::p99Ms),
          new Percentile("p99.9", Responses::p999Ms),
          new Percentile("p99.99", Responses::p9999Ms),
          new Percentile("max", Responses::maxMs));

  private final Preset preset;

  private record Load(String workload, int rate, Duration estimate) {
    String step(Collector collector) {
      return "rate/" + workload + "/" + collector;
    }

    String title() {
      return String.format(Locale.ROOT, "%s at %,d operations a second", workload, rate);
    }

    List<Responses> of(List<Measured<RunResult>> results, Collector collector) {
      return Measured.of(results, step(collector)).stream()
          .map(run -> Objects.requireNonNull(run.responses()))
          .toList();
    }
  }

  private record Percentile(String label, ToDoubleFunction<Responses> figure) {}

  public ResponseStudy(Preset preset) {
    this.preset = preset;
  }

  private List<Load> loads() {
    return preset.choose(List.of(), List.of(WINDOW), List.of(WINDOW, KV));
  }

  @Override
  public List<Step<RunResult>> steps() {
    List<Step<RunResult>> steps = new ArrayList<>();
    for (int round = 1; round <= preset.choose(0, 3, 7); round++) {
      for (Load load : loads()) {
        for (Collector collector : Step.inTurn(round, SIDES)) {
          steps.add(step(load, collector, round));
        }
      }
    }
    return steps;
  }

  private static Step<RunResult> step(Load load, Collector collector, int round) {
    String hlog = "hlog/rate-%s-%s-%s.hlog".formatted(load.workload(), collector, round);
    Step.Action<RunResult> action =
        workspace -> {
          List<String> arguments = new ArrayList<>(List.of("run", load.workload()));
          arguments.addAll(List.of("--rate", Integer.toString(load.rate())));
          arguments.addAll(List.of("--json", workspace.output().toString()));
          arguments.addAll(List.of("--hlog", workspace.resultFile(hlog).toString(), "+RTS"));
          arguments.addAll(new Configuration(collector, Configuration.MAIN_NURSERY).flags());
          return WorkloadRuns.checked(workspace, arguments);
        };
    return new Step<>(load.step(collector), round, load.estimate(), action);
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<Section> sections(List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    List<Experiment> charts = new ArrayList<>();
    List<String> findings = new ArrayList<>();
    for (Load load : loads()) {
      if (SIDES.stream().anyMatch(collector -> !load.of(results, collector).isEmpty())) {
        charts.add(chart(load, results, noiseFloorMs));
        findings.addAll(findings(load, results));
      }
    }
    String note =
        "Operations fall due on a fixed schedule, and each is timed from when it was due, so a"
            + " pause counts against all that queued behind it. Each run is a fresh JVM at -A"
            + Configuration.MAIN_NURSERY
            + ", and the time in which the workload is still being compiled counts too.";
    String command = preset.command("^rate/");
    return List.of(
        new Section("Response times", List.of(note), command, List.of(), charts, findings));
  }

  private Experiment chart(
      Load load, List<Measured<RunResult>> results, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart =
        Experiment.lines(load.title() + ": response time", "percentile", "response time", "ms")
            .logY();
    for (Collector collector : SIDES) {
      List<Responses> runs = load.of(results, collector);
      if (!runs.isEmpty()) {
        PERCENTILES.forEach(
            at -> chart.point(collector.toString(), at.label(), Spread.of(runs, at.figure())));
      }
    }
    chart.noiseFloor(noiseFloorMs);
    return chart.build(preset.command("^rate/" + load.workload() + "/"));
  }

  private static List<String> findings(Load load, List<Measured<RunResult>> results) {
    List<String> findings = new ArrayList<>();
    List<Responses> nonmoving = load.of(results, Collector.NONMOVING);
    List<Responses> copying = load.of(results, Collector.COPYING);
    if (!nonmoving.isEmpty() && !copying.isEmpty()) {
      findings.add(
          "On %s, nonmoving against copying: the p99 response time is %s."
              .formatted(
                  load.title(),
                  Findings.against(
                      Spread.of(nonmoving, Responses::p99Ms),
                      Spread.of(copying, Responses::p99Ms),
                      "ms")));
    }
    for (Collector collector : SIDES) {
      List<Responses> runs = load.of(results, collector);
      long behind = runs.stream().filter(run -> run.achievedRate() < KEPT_UP * run.rate()).count();
      if (behind > 0) {
        findings.add(
            "On %s, %s ended over 5%% behind the schedule in %s of %s runs."
                .formatted(load.title(), collector, behind, runs.size()));
      }
    }
    return findings;
  }
}
