package dev.gharial.lab.suite.race;

import dev.gharial.lab.kernelpeers.HeatResult;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.lab.kernelpeers.HeatResult.Timing;
import dev.gharial.lab.kernelpeers.KernelProbe;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Allocation, evacuation, sweeping and marking beside C, and the machine's limits. */
public final class KernelRace implements Study<HeatResult> {
  private static final String PREFIX = "peers/kernel/";
  private static final double MARK_BOUND = 1.1;
  private static final double OTHER_BOUND = 1.25;
  private static final double KIB = 1024;

  private final Preset preset;

  public KernelRace(Preset preset) {
    this.preset = preset;
  }

  @Override
  public List<Step<HeatResult>> steps() {
    // What C2 makes of a loop differs from one process to the next, so one process is one sample.
    return IntStream.rangeClosed(1, preset.choose(1, 5, 7))
        .boxed()
        .flatMap(round -> KernelProbe.KERNELS.stream().map(kernel -> step(kernel, round)))
        .toList();
  }

  private Step<HeatResult> step(String kernel, int round) {
    int seconds = preset.choose(2, 2, 6);
    long estimate = kernel.startsWith(KernelProbe.MARK) ? 2L * seconds + 8 : seconds * 3L / 2 + 1;
    return new Step<>(
        PREFIX + kernel,
        round,
        Duration.ofSeconds(estimate),
        workspace ->
            workspace.java(
                KernelProbe.class.getName(),
                List.of(kernel, Integer.toString(seconds), workspace.output().toString()),
                HeatResult.class));
  }

  @Override
  public Optional<String> onRequest() {
    return Optional.of("^" + PREFIX);
  }

  @Override
  public List<Section> sections(List<Measured<HeatResult>> results, Optional<Spread> noiseFloorMs) {
    List<String> notes = new ArrayList<>();
    notes.add(
        "Each kernel is the one that the runtime runs with no flags. It takes turns with C in a fresh JVM, after a warm-up, and every outcome is checked. Where there are several JVMs, each gives its median as one sample. A ratio is against the fastest C.");
    notes.add(
        "Allocation leaves out the pauses that it causes, since the C side has no collector.");
    results.stream().map(each -> "C: " + each.result().compiler()).distinct().forEach(notes::add);
    List<List<String>> rows = new ArrayList<>();
    List<Experiment> charts = new ArrayList<>();
    for (String step : results.stream().map(Measured::step).distinct().toList()) {
      HeatResult result = HeatResult.across(Measured.of(results, step));
      result.timings().forEach(timing -> rows.add(row(result, timing)));
      String command = preset.command(step);
      if (result.kernel().equals(KernelProbe.LIMITS)) {
        charts.addAll(limits(result, command));
      } else {
        charts.add(race(result, command));
      }
    }
    Table table =
        new Table("Kernels and limits", List.of("kernel", "side", "ns", "per", "which is"), rows);
    return List.of(
        new Section(
            "Kernels against C", notes, preset.command("^" + PREFIX), List.of(table), charts));
  }

  private static List<String> row(HeatResult result, Timing timing) {
    String meaning = "";
    if (timing.role() == Role.DEFAULT && Double.isFinite(result.ratio())) {
      meaning = Figures.number(result.ratio()) + "x the fastest C";
    } else if (timing.unit().equals("KiB")) {
      meaning = Figures.number(KIB / timing.nanos().median()) + " GB/s";
    }
    return List.of(result.kernel(), timing.side(), timing.nanos().text(), timing.unit(), meaning);
  }

  private static Experiment race(HeatResult result, String command) {
    Timing ours = result.fastest(Role.DEFAULT).orElseThrow();
    String name = "Kernel " + result.kernel() + " against C";
    double bound = result.kernel().startsWith(KernelProbe.MARK) ? MARK_BOUND : OTHER_BOUND;
    Target.Goal goal = new Target.Goal(name, Target.Relation.AT_MOST, bound, Target.TIMES);
    Target target =
        result
            .fastest(Role.PEER)
            .map(peer -> goal.judge(result.ratio(), ours.text() + "; " + peer.text()))
            .orElseGet(() -> goal.notMeasured(result.compiler()));
    return chart(name, result, ours.unit()).target(target).build(command);
  }

  private static List<Experiment> limits(HeatResult result, String command) {
    return result.timings().stream()
        .map(Timing::unit)
        .distinct()
        .map(unit -> chart("The machine's limits, per " + unit, result, unit).build(command))
        .toList();
  }

  private static Experiment.Builder chart(String title, HeatResult result, String unit) {
    Experiment.Builder chart = Experiment.bars(title, "side", "time", "ns per " + unit);
    result.timings().stream()
        .filter(timing -> timing.unit().equals(unit))
        .forEach(timing -> chart.point(result.kernel(), timing.side(), timing.nanos()));
    return chart;
  }
}
