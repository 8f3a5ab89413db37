package dev.gharial.lab.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Recorder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What one fork of a JMH benchmark gave, for each combination of its parameters.
 *
 * @param entries JMH's JSON
 * @param printed all that the fork and JMH printed
 */
public record Jmh(ArrayNode entries, String printed) {
  /**
   * Runs one fork.
   *
   * @param benchmark such as {@code MarkBenchmark.againstC}
   * @param jvmOptions for the fork, which inherits them
   * @param arguments for JMH's command line, such as {@code -p} and {@code -prof}
   */
  public static Jmh fork(
      Workspace workspace, String benchmark, List<String> jvmOptions, List<String> arguments)
      throws StepFailedException, IOException, InterruptedException {
    List<String> all = new ArrayList<>(List.of("\\." + Pattern.quote(benchmark) + "$"));
    all.addAll(List.of("-f", "1", "-foe", "true", "-rf", "json"));
    all.addAll(List.of("-rff", workspace.output().toString()));
    all.addAll(arguments);
    List<String> options = new ArrayList<>(jvmOptions);
    // The lab's own lock is held already.
    options.addAll(List.of("-Djmh.ignoreLock=true", "--sun-misc-unsafe-memory-access=allow"));
    try {
      workspace.start(workspace.java(options, "org.openjdk.jmh.Main", all));
    } catch (StepFailedException e) {
      // JMH reports what the benchmark threw on standard output.
      throw ChildProcess.firstThrowable(workspace.logged()).map(StepFailedException::new).orElse(e);
    }
    ArrayNode entries = workspace.read(ArrayNode.class);
    if (entries.isEmpty()) {
      throw new StepFailedException("JMH gave no result");
    }
    return new Jmh(entries, workspace.logged());
  }

  /** The secondary metrics of the first combination, each with a sample for each iteration. */
  public Map<String, List<Double>> metrics() {
    Map<String, List<Double>> metrics = new LinkedHashMap<>();
    entries
        .path(0)
        .path("secondaryMetrics")
        .properties()
        .forEach(metric -> metrics.put(metric.getKey(), samples(metric.getValue())));
    return metrics;
  }

  /** The samples of one of {@link #metrics}. */
  public List<Double> metric(String name) throws StepFailedException {
    List<Double> samples = metrics().getOrDefault(name, List.of());
    if (samples.isEmpty()) {
      throw new StepFailedException("JMH gave no " + name);
    }
    return samples;
  }

  /** {@code Class.method}, without the package. */
  public static String shortName(String qualified) {
    return qualified.substring(qualified.lastIndexOf('.', qualified.lastIndexOf('.') - 1) + 1);
  }

  /**
   * Records the time in one entry of JMH's JSON, under its parameters. Where Java took turns with
   * another side, that is Java's time and not the round's.
   */
  public static void record(JsonNode entry, Recorder recorder) {
    Recorder into = recorder;
    for (Map.Entry<String, JsonNode> param : entry.path("params").properties()) {
      into = into.with(param.getKey(), param.getValue().asText());
    }
    JsonNode metric =
        Stream.of("javaNanos", "variantNanos")
            .map(entry.path("secondaryMetrics")::path)
            .filter(JsonNode::isObject)
            .findFirst()
            .orElse(entry.path("primaryMetric"));
    into.add("time", metric.path("scoreUnit").asText(), samples(metric));
  }

  /** The samples of a primary or secondary metric in JMH's JSON. */
  public static List<Double> samples(JsonNode metric) {
    return metric
        .path("rawData")
        .valueStream()
        .flatMap(JsonNode::valueStream)
        .map(JsonNode::asDouble)
        .toList();
  }

  /** What follows this mark, such as {@code "note: "}, in the lines that the fork printed. */
  public List<String> remarks(String mark) {
    return printed
        .lines()
        .filter(line -> line.contains(mark))
        .map(line -> line.substring(line.indexOf(mark) + mark.length()))
        .distinct()
        .toList();
  }
}
