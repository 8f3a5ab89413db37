package dev.gharial.lab.suite;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.Patterns;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.studies.BitmapStudy;
import dev.gharial.lab.studies.FragmentStudy;
import dev.gharial.lab.studies.InterpreterStudy;
import dev.gharial.lab.studies.JmhStudy;
import dev.gharial.lab.studies.KernelStudy;
import dev.gharial.lab.studies.LayoutStudy;
import dev.gharial.lab.studies.LimitStudy;
import dev.gharial.lab.studies.MarkStudy;
import dev.gharial.lab.studies.MemoryStudy;
import dev.gharial.lab.studies.MissStudy;
import dev.gharial.lab.studies.NoiseStudy;
import dev.gharial.lab.studies.PauseBoundStudy;
import dev.gharial.lab.studies.Preset;
import dev.gharial.lab.studies.RaceStudy;
import dev.gharial.lab.studies.ResponseStudy;
import dev.gharial.lab.studies.RunStudies;
import dev.gharial.lab.studies.SizingStudy;
import dev.gharial.lab.studies.SpecialStudy;
import dev.gharial.lab.studies.Study;
import dev.gharial.lab.studies.WorkloadStudy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The steps that one run of the suite takes, in order.
 *
 * @param parts the noise floor first, if it runs
 * @param notes what a reader of the results should know was left out
 */
public record Plan(Preset preset, String command, List<Part> parts, List<String> notes) {
  /** The selected steps of one study. */
  public record Part(Study study, List<Step> steps) {}

  /**
   * Selects the steps in whose names {@code regex} is found. An empty one selects the usual steps,
   * or in the full preset all.
   *
   * @param baseline another build to compare this one with, if any
   * @throws IllegalArgumentException if the expression is malformed or selects nothing
   */
  public static Plan of(Preset preset, String regex, @Nullable Path baseline) {
    List<Study> studies = new ArrayList<>(studies(preset, RaceStudy.usualRounds(preset)));
    String command = preset.command(regex);
    if (baseline != null) {
      studies.add(new RunStudies(preset).baseline(baseline));
      command = RunStudies.withBaseline(command);
    }
    List<String> notes =
        !regex.isEmpty()
            ? List.of("Only the steps that match " + regex + " were selected.")
            : preset == Preset.FULL
                ? List.of()
                : List.of(
                    "More studies run on request; this lists them all: scripts/gharial bench --list .");
    return new Plan(preset, command, select(preset, regex, studies), notes);
  }

  /** The two bitmaps, and the kernels other than marking that use them. */
  public static Plan forBitmaps(BitmapStudy study) {
    List<Study> studies = List.of(study.study(), new JmhStudy(Preset.QUICK, 1).study());
    String regex = "^bitmaps/|SweepBenchmark|AllocateBenchmark.segment";
    return new Plan(
        study.preset(), study.command(), select(study.preset(), regex, studies), List.of());
  }

  /** The race against the peers, with this many rounds of the workloads. */
  public static Plan forPeers(Preset preset, int rounds) {
    String command = new RaceStudy(preset, rounds).command();
    return new Plan(preset, command, select(preset, "^peers/", studies(preset, rounds)), List.of());
  }

  /** Those with an answer come in the order of the report's first screen. */
  private static List<Study> studies(Preset preset, int raceRounds) {
    RunStudies runs = new RunStudies(preset);
    return List.of(
        new KernelStudy(preset).study(),
        BitmapStudy.usual(preset).study(),
        new MissStudy(preset).study(),
        new RaceStudy(preset, raceRounds).study(),
        new MemoryStudy(preset, raceRounds).study(),
        runs.replay(),
        new WorkloadStudy(preset).study(),
        new MarkStudy(preset).study(),
        new ResponseStudy(preset).study(),
        runs.mutators(),
        runs.eventLog(),
        new PauseBoundStudy(preset).study(),
        new FragmentStudy(preset).study(),
        new LimitStudy(preset).study(),
        new SizingStudy(preset).study(),
        runs.lazy(),
        new InterpreterStudy(preset, "runghc").study(),
        new SpecialStudy(preset).study(),
        new LayoutStudy().study(),
        new JmhStudy(preset, preset.choose(1, 3, 5)).study());
  }

  /** A step's exact name selects it alone, or {@code mark} would select every JMH "Benchmark". */
  static List<Part> select(Preset preset, String regex, List<Study> studies) {
    Study noise = new NoiseStudy(preset).study();
    List<Study> all = Stream.concat(Stream.of(noise), studies.stream()).toList();
    boolean exact =
        all.stream()
            .flatMap(study -> study.steps().stream())
            .anyMatch(step -> step.name().equals(regex));
    Predicate<String> named = exact ? regex::equals : Patterns.compile(regex).asPredicate();
    boolean usual = regex.isEmpty() && preset != Preset.FULL;
    List<Part> parts = new ArrayList<>();
    for (Study study : all) {
      List<Step> steps =
          study.steps().stream()
              .filter(step -> usual ? study.isUsual(step) : named.test(step.name()))
              .toList();
      if (!steps.isEmpty()) {
        parts.add(new Part(study, steps));
      }
    }
    if (parts.isEmpty()) {
      throw new IllegalArgumentException(
          "no step of the %s preset matches '%s': see gharial bench --list --preset %s ."
              .formatted(preset, regex, preset));
    }
    if (!parts.getFirst().study().equals(noise)
        && parts.stream().anyMatch(part -> part.study().reportsPauses())) {
      parts.addFirst(new Part(noise, noise.steps()));
    }
    return parts;
  }

  List<Step> steps() {
    return parts.stream().flatMap(part -> part.steps().stream()).toList();
  }

  /** One line for each step's name, with its repeats and estimated time, then the total. */
  public List<String> describe() {
    List<String> lines = new ArrayList<>();
    steps().stream()
        .collect(Collectors.groupingBy(Step::name, LinkedHashMap::new, Collectors.toList()))
        .forEach((name, repeats) -> lines.add(line(repeats, name)));
    lines.add(line(steps(), "in all"));
    return lines;
  }

  private static String line(List<Step> steps, String name) {
    Duration estimate = steps.stream().map(Step::estimate).reduce(Duration.ZERO, Duration::plus);
    return String.format(Locale.ROOT, "%6s %4d x  %s", Figures.clock(estimate), steps.size(), name);
  }
}
