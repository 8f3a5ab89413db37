package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * What the README and the manual show of one run. The studies work their answers out again from the
 * stored measurements, so the manual is worded as a new report would be.
 */
public final class ManualFigures {
  private static final Preset PRESET = Preset.STANDARD;
  private static final String REMEDY = "; mvn verify -Pbench makes a folder that will do";
  private static final List<Metric> METRICS =
      List.of(
          Metric.WALL,
          Metric.CPU,
          Metric.STALL,
          Metric.STARTUP,
          Metric.PROCESS,
          Metric.PEAK_HEAP,
          Metric.RESIDENT);

  private final Study bitmaps = BitmapStudy.usual(PRESET).study();
  private final Study misses = new MissStudy(PRESET).study();
  private final Study kernels = new KernelStudy(PRESET).study();
  private final Study race = new RaceStudy(PRESET, RaceStudy.usualRounds(PRESET)).study();
  private final Summary summary;
  private final Results results;

  /** The plain text of one region of a page, in this order. */
  public record Region(List<String> paragraphs, List<Table> tables, List<String> list) {}

  private ManualFigures(Summary summary) {
    this.summary = summary;
    results = new Results(summary.runs(), summary.measurements());
  }

  /**
   * Reads a result folder.
   *
   * @throws IllegalArgumentException unless the run succeeded, and has every usual step of the four
   *     answers, with the two rounds that an interval needs
   */
  public static ManualFigures read(Path folder) {
    Summary summary =
        JsonFiles.read(folder.resolve("summary.json"), Summary.FORMAT_VERSION, Summary.class);
    if (!summary.failures().isEmpty()) {
      throw new IllegalArgumentException(folder + " holds a run that failed" + REMEDY);
    }
    ManualFigures figures = new ManualFigures(summary);
    Optional<Step> missing =
        Stream.of(figures.kernels, figures.bitmaps, figures.misses, figures.race)
            .flatMap(study -> study.steps().stream().filter(study::isUsual))
            .filter(step -> step.round() <= 2 && !figures.has(step))
            .findFirst();
    if (missing.isPresent()) {
      throw new IllegalArgumentException(
          folder + " lacks the step " + missing.get().label() + REMEDY);
    }
    try {
      figures.regions();
      figures.charts();
    } catch (RuntimeException e) {
      throw new IllegalArgumentException(folder + " holds damaged results" + REMEDY, e);
    }
    return figures;
  }

  private boolean has(Step step) {
    return summary.runs().stream()
        .anyMatch(run -> run.step().equals(step.name()) && run.round() == step.round());
  }

  /** By the names that the pages' markers give them. */
  public Map<String, Region> regions() {
    List<Table> ratios = RaceStudy.PICTURED.stream().map(this::ratios).toList();
    List<String> answers = Stream.of(bitmaps, kernels).map(this::sentence).toList();
    return Map.of(
        "run", new Region(run(), List.of(), List.of()),
        "bitmaps", new Region(List.of(sentence(bitmaps)), List.of(), List.of()),
        "misses", new Region(List.of(sentence(misses), model()), List.of(), List.of()),
        "kernels", new Region(againstC(), List.of(), List.of()),
        "race", new Region(List.of(), ratios, List.of()),
        "losses", new Region(List.of(), List.of(), race.sections(results).getFirst().findings()),
        "headlines", new Region(List.of(), List.of(againstGhc()), answers));
  }

  /** By the names of their files. */
  public Map<String, Experiment> charts() {
    Map<String, Experiment> charts = new HashMap<>(Map.of("start-up", startUp()));
    Map.of("bitmaps", bitmaps, "misses", misses, "kernels", kernels, "race", race)
        .forEach((name, study) -> charts.put(name, Objects.requireNonNull(answer(study).chart())));
    return charts;
  }

  private Answer answer(Study study) {
    return study.answer(results).orElseThrow();
  }

  private String sentence(Study study) {
    return answer(study).sentence();
  }

  private String model() {
    return misses.sections(results).getFirst().notes().getLast();
  }

  /** The answer, the findings, and a sentence for each verdict that a target has. */
  private List<String> againstC() {
    Section section = kernels.sections(results).getFirst();
    List<String> paragraphs = new ArrayList<>(List.of(sentence(kernels)));
    paragraphs.addAll(section.findings());
    Map<Target.Verdict, StringJoiner> sentences = new EnumMap<>(Target.Verdict.class);
    for (Target target : Summary.targetsOf(List.of(section))) {
      String verdict = target.verdict().name().toLowerCase(Locale.ROOT).replace('_', ' ');
      String kernel = target.name().replaceAll("^Kernel | against C$", "");
      sentences
          .computeIfAbsent(
              target.verdict(), absent -> new StringJoiner(", ", "Targets " + verdict + ": ", "."))
          .add(kernel + " (" + Figures.number(target.bound()) + target.unit() + ")");
    }
    sentences.remove(Target.Verdict.NOT_MEASURED);
    sentences.values().forEach(sentence -> paragraphs.add(sentence.toString()));
    return paragraphs;
  }

  private List<String> run() {
    String facts =
        ("The run (%s) took %s minutes on this machine: %s."
                + " The mode of transparent huge pages was %s. %s.")
            .formatted(
                summary.command(),
                Math.round(summary.elapsedSeconds() / 60.0),
                summary.environment().machine(),
                Objects.requireNonNullElse(summary.environment().hugePages(), "unknown"),
                kernels.sections(results).getFirst().notes().getLast());
    Stream<String> warnings = summary.notes().stream().filter(note -> note.startsWith("Warning:"));
    return Stream.concat(Stream.of(facts), warnings).toList();
  }

  private Table ratios(String workload) {
    List<String> columns = new ArrayList<>(List.of(workload, RaceSide.NONMOVING.name()));
    RaceStudy.PEERS.forEach(peer -> columns.add("against " + peer.label(results)));
    List<List<String>> rows = new ArrayList<>();
    for (Metric metric : METRICS) {
      Series ours = RaceSide.NONMOVING.figure(results, workload, metric);
      String median = ours.isEmpty() ? "-" : Figures.number(ours.spread().median());
      List<String> row = new ArrayList<>(List.of(metric.label, median + " " + metric.unit));
      RaceStudy.PEERS.forEach(peer -> row.add(ratio(peer, workload, metric)));
      rows.add(row);
    }
    return new Table(workload, columns, rows);
  }

  private Table againstGhc() {
    RaceSide ghc = RaceSide.GHC_NONMOVING;
    List<String> columns =
        new ArrayList<>(List.of(RaceSide.NONMOVING + " against " + ghc.label(results)));
    columns.addAll(RaceStudy.PICTURED);
    List<List<String>> rows = new ArrayList<>();
    for (Metric metric : METRICS) {
      List<String> row = new ArrayList<>(List.of(metric.label));
      RaceStudy.PICTURED.forEach(workload -> row.add(ratio(ghc, workload, metric)));
      rows.add(row);
    }
    return new Table(columns.getFirst(), columns, rows);
  }

  private String ratio(RaceSide peer, String workload, Metric metric) {
    RaceSection.Pair pair = new RaceSection.Pair(RaceSide.NONMOVING, peer);
    return Digest.times(Estimate.of(pair.ratio(results, workload, metric)));
  }

  private Experiment startUp() {
    Experiment.Builder chart =
        Experiment.stacks("Start-up beside the work", "workload and side", "median time", "ms");
    List<RaceSide> sides = new ArrayList<>(List.of(RaceSide.NONMOVING));
    sides.addAll(RaceStudy.PEERS);
    for (String workload : RaceStudy.PICTURED) {
      for (RaceSide side : sides) {
        for (Metric metric : List.of(Metric.WALL, Metric.STARTUP)) {
          chart.point(
              metric.label,
              workload + ": " + side.label(results),
              side.figure(results, workload, metric));
        }
      }
    }
    return chart.build(summary.command());
  }
}
