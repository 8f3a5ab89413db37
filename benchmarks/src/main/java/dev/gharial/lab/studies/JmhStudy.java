package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.BenchmarkListEntry;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * The JMH benchmarks that have one side, a step for each method, with the gc profiler.
 *
 * <p>JMH itself allocates about 6 KB in each iteration, so a benchmark with fewer than 600,000
 * operations in one misses the target for allocation without allocating anything.
 */
public record JmhStudy(Preset preset, int forks) {
  private static final String PREFIX = "jmh/";

  /** Whole programs, which set up Java objects of their own and take long for one operation. */
  private static final String WORKLOADS = "WorkloadBenchmark";

  /** Their sides take turns, and other studies run them. */
  private static final Pattern PAIRED = Pattern.compile("\\.(against\\w+|variants|limits)$");

  private static final Goal NO_ALLOCATION =
      new Goal("Java allocation in kernels and fast paths", Relation.UNDER, 0.01, "B/op");

  /**
   * One entry of JMH's JSON, summarised over its iterations.
   *
   * @param benchmark the simple name of the class
   * @param variant the method and its parameters
   * @param javaBytes allocated on the Java heap for each operation
   */
  record Score(String benchmark, String variant, String unit, Spread time, Spread javaBytes) {}

  public Study study() {
    PrintStream silent = new PrintStream(OutputStream.nullOutputStream());
    Map<String, Step> once = new TreeMap<>();
    for (BenchmarkListEntry entry :
        BenchmarkList.defaultList()
            .getAll(
                OutputFormatFactory.createFormatInstance(silent, VerboseMode.SILENT), List.of())) {
      String name = Jmh.shortName(entry.getUsername());
      int combinations =
          entry.getParams().orElse(Map.of()).values().stream()
              .mapToInt(values -> values.length)
              .reduce(1, Math::multiplyExact);
      if (!PAIRED.matcher(name).find()) {
        once.put(
            name,
            new Step(PREFIX + name, "", 4 * combinations, workspace -> measure(workspace, name)));
      }
    }
    return new Study(forks, List.copyOf(once.values()))
        .section("JMH benchmarks", preset.command("^" + PREFIX), this::describe);
  }

  private List<Score> measure(Workspace workspace, String benchmark)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(preset.iterations());
    arguments.addAll(List.of("-prof", "gc"));
    Jmh fork =
        Jmh.fork(workspace, benchmark, List.of("--add-modules=jdk.incubator.vector"), arguments);
    List<Score> scores = new ArrayList<>();
    for (JsonNode entry : fork.entries()) {
      Jmh.record(entry, workspace.recorder());
      StringJoiner variant =
          new StringJoiner(" ").add(benchmark.substring(benchmark.indexOf('.') + 1));
      entry
          .path("params")
          .properties()
          .forEach(param -> variant.add(param.getKey() + "=" + param.getValue().asText()));
      scores.add(
          new Score(
              benchmark.substring(0, benchmark.indexOf('.')),
              variant.toString(),
              entry.at("/primaryMetric/scoreUnit").asText(),
              Spread.of(Jmh.samples(entry.path("primaryMetric"))),
              Spread.of(Jmh.samples(entry.at("/secondaryMetrics/gc.alloc.rate.norm")))));
    }
    Path file = workspace.resultFile("jmh.json");
    JsonFiles.write(
        file,
        Files.exists(file)
            ? JsonFiles.read(file, ArrayNode.class).addAll(fork.entries())
            : fork.entries());
    return scores;
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Each fork runs with "
            + String.join(" ", preset.iterations())
            + ", and is one observation.",
        "Java allocation includes a few kilobytes that JMH itself allocates in each iteration.");
    Map<String, List<Score>> byVariant = new LinkedHashMap<>();
    for (String step : results.steps(PREFIX)) {
      for (Score score : results.of(step, Score[].class).stream().flatMap(Stream::of).toList()) {
        byVariant.computeIfAbsent(step + score.variant(), absent -> new ArrayList<>()).add(score);
      }
    }
    Map<String, Experiment.Builder> charts = new HashMap<>();
    List<Series> allocations = new ArrayList<>();
    for (List<Score> forks : byVariant.values()) {
      Score first = forks.getFirst();
      Experiment.Builder chart =
          charts.computeIfAbsent(
              first.benchmark() + first.unit(),
              absent -> digest.bars(first.benchmark(), "variant", "time", first.unit()));
      chart.point("time", first.variant(), Series.of(forks, score -> score.time().median()));
      if (!first.benchmark().equals(WORKLOADS)) {
        allocations.add(Series.of(forks, score -> score.javaBytes().median()));
      }
    }
    if (!allocations.isEmpty()) {
      Series worst =
          Collections.max(
              allocations, Comparator.comparingDouble(bytes -> bytes.spread().median()));
      digest
          .bars("Java allocation", "variant", "gc.alloc.rate.norm", "B/op")
          .point("allocated", "the worst", worst);
      digest.target(
          NO_ALLOCATION, Estimate.of(worst), "the worst of " + allocations.size() + " variants");
    }
  }
}
