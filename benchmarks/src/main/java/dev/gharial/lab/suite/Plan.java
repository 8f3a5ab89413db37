package dev.gharial.lab.suite;

import dev.gharial.lab.results.Figures;
import dev.gharial.lab.suite.bounds.FragmentStudy;
import dev.gharial.lab.suite.bounds.LimitStudy;
import dev.gharial.lab.suite.bounds.PauseBoundStudy;
import dev.gharial.lab.suite.parts.BitmapQuestion;
import dev.gharial.lab.suite.parts.BitmapStudy;
import dev.gharial.lab.suite.parts.GraphStudy;
import dev.gharial.lab.suite.parts.JmhStudy;
import dev.gharial.lab.suite.parts.LayoutStudy;
import dev.gharial.lab.suite.parts.MarkStudy;
import dev.gharial.lab.suite.parts.SpecialStudy;
import dev.gharial.lab.suite.race.KernelRace;
import dev.gharial.lab.suite.race.RaceStudy;
import dev.gharial.lab.suite.runs.Baseline;
import dev.gharial.lab.suite.runs.BaselineStudy;
import dev.gharial.lab.suite.runs.EventLogStudy;
import dev.gharial.lab.suite.runs.InterpreterStudy;
import dev.gharial.lab.suite.runs.LazyStudy;
import dev.gharial.lab.suite.runs.MutatorsStudy;
import dev.gharial.lab.suite.runs.ResponseStudy;
import dev.gharial.lab.suite.runs.WorkloadStudy;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.workloads.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** The steps that one run of the suite takes, in order. */
public final class Plan {
  private final Preset preset;
  private final String regex;
  private final Part<NoiseProbe.Result> noise;
  private final List<Part<?>> others = new ArrayList<>();

  private final List<String> notRequested = new ArrayList<>();

  /** The command that made the plan, if that is not {@code bench}. */
  private String ownCommand = "";

  /** The selected steps of one study. */
  record Part<R>(Study<R> study, List<Step<R>> steps) {
    static <R> Part<R> of(Study<R> study, Predicate<String> selected) {
      return new Part<>(
          study, study.steps().stream().filter(step -> selected.test(step.name())).toList());
    }
  }

  /**
   * Selects the steps in whose names {@code regex} is found; an empty one selects all. A step's
   * exact name selects that step alone, or {@code mark} would select every JMH "Benchmark".
   *
   * @throws IllegalArgumentException if the expression is malformed or selects nothing
   */
  public static Plan of(Preset preset, String regex) {
    return new Plan(preset, regex, studies(preset));
  }

  /** As {@link #of(Preset, String)}, with the steps that compare this build with another. */
  public static Plan of(Preset preset, String regex, Baseline baseline) {
    List<Study<?>> studies = new ArrayList<>(studies(preset));
    studies.add(new BaselineStudy(preset, baseline));
    return new Plan(preset, regex, studies);
  }

  /** The steps that compare the two bitmaps, on a graph and a workload of the user's choice. */
  public static Plan forBitmaps(BitmapQuestion question) {
    Preset preset = Preset.STANDARD;
    List<Study<?>> studies =
        List.of(new BitmapStudy(question), new JmhStudy(preset, JmhStudy.discover()));
    Plan plan = new Plan(preset, "^bitmaps/|SweepBenchmark|AllocateBenchmark.segment", studies);
    plan.ownCommand = question.command();
    return plan;
  }

  /**
   * The race against the peers.
   *
   * @param rounds of the workloads; null for the preset's own number
   */
  public static Plan forPeers(Preset preset, @Nullable Integer rounds) {
    int chosen = rounds == null ? RaceStudy.usualRounds(preset) : rounds;
    List<Study<?>> studies = new ArrayList<>(studies(preset));
    studies.replaceAll(study -> study instanceof RaceStudy ? new RaceStudy(preset, chosen) : study);
    Plan plan = new Plan(preset, RaceStudy.STEPS, studies);
    plan.ownCommand = RaceStudy.command(preset, chosen);
    return plan;
  }

  private static List<Study<?>> studies(Preset preset) {
    return List.of(
        new RaceStudy(preset, RaceStudy.usualRounds(preset)),
        new KernelRace(preset),
        new WorkloadStudy(preset),
        new ResponseStudy(preset),
        new MutatorsStudy(preset),
        new EventLogStudy(preset),
        new PauseBoundStudy(preset, Workload::defaultSize),
        new FragmentStudy(preset, Workload::defaultSize),
        new LimitStudy(preset, Workload::defaultSize),
        new LazyStudy(preset),
        new InterpreterStudy(preset, "runghc"),
        new MarkStudy(preset),
        new GraphStudy(preset),
        new SpecialStudy(preset),
        new LayoutStudy(),
        new JmhStudy(preset, JmhStudy.discover()));
  }

  Plan(Preset preset, String regex, List<Study<?>> studies) {
    this.preset = preset;
    this.regex = regex;
    boolean exact =
        studies.stream()
            .flatMap(study -> study.steps().stream())
            .anyMatch(step -> step.name().equals(regex));
    Predicate<String> selected = exact ? regex::equals : compile(regex).asPredicate();
    for (Study<?> study : studies) {
      Part<?> part = Part.of(study, selected);
      if (part.steps().isEmpty()) {
        continue;
      }
      if (regex.isEmpty() && preset != Preset.FULL && study.onRequest().isPresent()) {
        notRequested.add(study.onRequest().orElseThrow());
      } else {
        others.add(part);
      }
    }
    boolean pauses = others.stream().anyMatch(part -> part.study().reportsPauses());
    noise = Part.of(new NoiseStudy(preset), selected.or(name -> pauses));
    if (steps().isEmpty()) {
      throw new IllegalArgumentException(
          "no step of the %s preset matches '%s': see gharial bench --list --preset %s"
              .formatted(preset, regex, preset));
    }
  }

  private static Pattern compile(String regex) {
    try {
      return Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "'" + regex + "' is not a regular expression: " + e.getDescription(), e);
    }
  }

  /** One line for each step's name, with its repeats and estimated time, then the total. */
  public List<String> describe() {
    Map<String, List<Step<?>>> byName = new LinkedHashMap<>();
    steps()
        .forEach(
            step -> byName.computeIfAbsent(step.name(), absent -> new ArrayList<>()).add(step));
    List<String> lines = new ArrayList<>();
    byName.forEach((name, repeats) -> lines.add(line(repeats, name)));
    lines.add(line(steps(), "in all"));
    return lines;
  }

  private static String line(List<Step<?>> steps, String name) {
    return String.format(
        Locale.ROOT, "%6s %4d x  %s", Figures.clock(estimate(steps)), steps.size(), name);
  }

  static Duration estimate(List<Step<?>> steps) {
    return steps.stream().map(Step::estimate).reduce(Duration.ZERO, Duration::plus);
  }

  Preset preset() {
    return preset;
  }

  String command() {
    if (!ownCommand.isEmpty()) {
      return ownCommand;
    }
    boolean compares = others.stream().anyMatch(part -> part.study() instanceof BaselineStudy);
    return compares ? Baseline.addTo(preset.command(regex)) : preset.command(regex);
  }

  Part<NoiseProbe.Result> noise() {
    return noise;
  }

  List<Part<?>> others() {
    return others;
  }

  List<Step<?>> steps() {
    List<Step<?>> steps = new ArrayList<>(noise.steps());
    others.forEach(part -> steps.addAll(part.steps()));
    return steps;
  }

  /** What a reader of the results should know was left out. */
  List<String> omissions() {
    List<String> notes = new ArrayList<>();
    if (!regex.isEmpty() && ownCommand.isEmpty()) {
      notes.add("Only the steps that match " + regex + " were selected.");
    }
    others.forEach(part -> notes.addAll(part.study().omissions()));
    if (!notRequested.isEmpty()) {
      notes.add(
          "The long studies run only on request: "
              + preset.command(String.join("|", notRequested)));
    }
    return notes;
  }
}
