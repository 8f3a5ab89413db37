package dev.gharial.lab.suite.parts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.suite.study.Workspace;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.BenchmarkListEntry;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Every JMH benchmark on the class path, one step for each method, with the gc profiler. */
public final class JmhStudy implements Study<List<JmhScore>> {
  /** Whole programs, which set up Java objects of their own and take long for one operation. */
  private static final String WORKLOADS = "WorkloadBenchmark";

  private static final Goal NO_ALLOCATION =
      new Goal("Java allocation in kernels and fast paths", Relation.UNDER, 0.01, "B/op");

  /** The flags of JMH's forks. */
  private static final String FORK_FLAGS =
      String.join(" ", ChildJvm.FLAGS) + " --add-modules=jdk.incubator.vector";

  private static final String OVERHEAD =
      "Java allocation includes a few kilobytes that JMH itself allocates in each iteration.";

  private static final Duration JVM_AND_SET_UP = Duration.ofSeconds(1);

  private final Preset preset;
  private final Timing timing;
  private final List<Benchmark> benchmarks;

  /** A method, by its qualified name, and how many combinations its parameters have. */
  public record Benchmark(String name, int combinations) {}

  private record Timing(int forks, int warmUps, int warmUpMs, int iterations, int iterationMs) {}

  public JmhStudy(Preset preset, List<Benchmark> benchmarks) {
    this.preset = preset;
    this.benchmarks = benchmarks;
    timing =
        preset.choose(
            new Timing(1, 2, 100, 3, 150),
            new Timing(1, 3, 200, 3, 300),
            new Timing(3, 5, 1000, 5, 1000));
  }

  /** Reads the list that JMH's annotation processor wrote. */
  public static List<Benchmark> discover() {
    if (JmhStudy.class.getResource(BenchmarkList.BENCHMARK_LIST) == null) {
      return List.of();
    }
    PrintStream silent = new PrintStream(OutputStream.nullOutputStream());
    Map<String, Integer> combinations = new LinkedHashMap<>();
    for (BenchmarkListEntry entry :
        BenchmarkList.defaultList()
            .getAll(
                OutputFormatFactory.createFormatInstance(silent, VerboseMode.SILENT), List.of())) {
      int count =
          entry.getParams().orElse(Map.of()).values().stream()
              .mapToInt(values -> values.length)
              .reduce(1, Math::multiplyExact);
      combinations.merge(entry.getUsername(), count, Integer::sum);
    }
    return combinations.entrySet().stream()
        .map(entry -> new Benchmark(entry.getKey(), entry.getValue()))
        .sorted(Comparator.comparing(Benchmark::name))
        .toList();
  }

  @Override
  public List<Step<List<JmhScore>>> steps() {
    Duration fork =
        JVM_AND_SET_UP.plusMillis(
            timing.warmUps() * timing.warmUpMs() + timing.iterations() * timing.iterationMs());
    List<Step<List<JmhScore>>> steps = new ArrayList<>();
    for (Benchmark benchmark : benchmarks) {
      String name = JmhScore.shortName(benchmark.name());
      if (preset != Preset.QUICK || !name.startsWith(WORKLOADS + ".")) {
        Duration estimate =
            fork.multipliedBy(timing.forks() * benchmark.combinations()).plusMillis(500);
        steps.add(new Step<>("jmh/" + name, 1, estimate, space -> measure(benchmark, space)));
      }
    }
    return steps;
  }

  @Override
  public List<String> omissions() {
    return preset == Preset.QUICK
        ? List.of("The quick preset shortens JMH's iterations, and leaves out " + WORKLOADS + ".")
        : List.of();
  }

  private List<JmhScore> measure(Benchmark benchmark, Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>();
    arguments.add("^" + Pattern.quote(benchmark.name()) + "$");
    arguments.addAll(List.of("-f", Integer.toString(timing.forks()), "-jvmArgs", FORK_FLAGS));
    arguments.addAll(List.of("-wi", Integer.toString(timing.warmUps())));
    arguments.addAll(List.of("-w", timing.warmUpMs() + "ms"));
    arguments.addAll(List.of("-i", Integer.toString(timing.iterations())));
    arguments.addAll(List.of("-r", timing.iterationMs() + "ms"));
    arguments.addAll(List.of("-prof", "gc", "-foe", "true"));
    arguments.addAll(List.of("-rf", "json", "-rff", workspace.output().toString()));
    ArrayNode results = workspace.java("org.openjdk.jmh.Main", arguments, ArrayNode.class);
    if (results.size() != benchmark.combinations()) {
      throw new StepFailedException(
          "JMH gave " + results.size() + " of " + benchmark.combinations() + " results");
    }
    List<JmhScore> scores = new ArrayList<>();
    for (JsonNode result : results) {
      scores.add(JmhScore.of(result));
    }
    append(results, workspace.resultFile("jmh.json"));
    return scores;
  }

  private static void append(ArrayNode results, Path file) {
    ArrayNode all =
        Files.exists(file)
            ? JsonFiles.read(file, ArrayNode.class)
            : JsonNodeFactory.instance.arrayNode();
    JsonFiles.write(file, all.addAll(results));
  }

  @Override
  public List<Section> sections(
      List<Measured<List<JmhScore>>> results, Optional<Spread> noiseFloorMs) {
    List<JmhScore> scores = results.stream().flatMap(step -> step.result().stream()).toList();
    Map<List<String>, Experiment.Builder> charts = new LinkedHashMap<>();
    for (JmhScore score : scores) {
      charts
          .computeIfAbsent(
              List.of(score.benchmark(), score.unit()),
              absent -> Experiment.bars(score.benchmark(), "variant", "time", score.unit()))
          .point("time", score.variant(), score.time());
    }
    List<Experiment> experiments = new ArrayList<>();
    charts.forEach(
        (key, chart) -> experiments.add(chart.build(preset.command("^jmh/" + key.getFirst()))));
    allocation(scores).ifPresent(experiments::add);

    String note =
        String.format(
            Locale.ROOT,
            "For each variant, %d %s of %d warm-up iterations of %d ms and %d measured iterations"
                + " of %d ms, with %s. Shorter is better.",
            timing.forks(),
            timing.forks() == 1 ? "fork" : "forks",
            timing.warmUps(),
            timing.warmUpMs(),
            timing.iterations(),
            timing.iterationMs(),
            FORK_FLAGS);
    return List.of(
        new Section(
            "JMH benchmarks",
            List.of(note, OVERHEAD),
            preset.command("^jmh/"),
            List.of(),
            experiments));
  }

  /** Charts the variant of each class that allocates most, and judges the worst of all. */
  private Optional<Experiment> allocation(List<JmhScore> scores) {
    Comparator<JmhScore> byBytes = Comparator.comparingDouble(score -> score.javaBytes().median());
    List<JmhScore> judged =
        scores.stream().filter(score -> !score.benchmark().equals(WORKLOADS)).toList();
    if (judged.isEmpty()) {
      return Optional.empty();
    }
    Map<String, JmhScore> worstOfClass = new LinkedHashMap<>();
    judged.forEach(
        score -> worstOfClass.merge(score.benchmark(), score, BinaryOperator.maxBy(byBytes)));
    Experiment.Builder chart =
        Experiment.bars("Java allocation, worst variant", "benchmark", "gc.alloc.rate.norm", "B/op")
            .reference("bound", NO_ALLOCATION.bound());
    worstOfClass.forEach((name, score) -> chart.point("allocated", name, score.javaBytes()));
    JmhScore worst = Collections.max(judged, byBytes);
    chart.target(
        NO_ALLOCATION.judge(
            worst.javaBytes().median(),
            "the worst of " + judged.size() + ": " + worst.benchmark() + "." + worst.variant()));
    return Optional.of(chart.build(preset.command("^jmh/")));
  }
}
