package dev.gharial.lab.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Spread;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The figures of a result folder of {@code bench}, {@code sweep} or {@code merge}. Results are
 * known by their fields, so that a folder from an older or a newer build is read as far as it goes.
 */
final class Results {
  private final Map<String, Map<String, Measure>> byMachine = new LinkedHashMap<>();
  private final Set<String> unread = new TreeSet<>();
  private final JsonNode summary;
  private final String machine;

  /** The part of a summary that is read as a record. */
  record Header(@Nullable Environment environment) {}

  Results(Path folder) {
    Path file = folder.resolve(SweepFolder.SUMMARY);
    if (!Files.exists(file)) {
      throw new IllegalArgumentException(
          Files.exists(folder.resolve(SweepFolder.PLAN))
              ? folder + " holds an unfinished sweep; run its command again to finish it"
              : folder + " is not a result folder: it has no " + SweepFolder.SUMMARY);
    }
    summary = JsonFiles.read(file, JsonNode.class);
    SweepFolder.requireVersion(file, summary, Summary.FORMAT_VERSION);
    Environment environment = JsonFiles.read(file, Header.class).environment();
    if (environment == null) {
      throw new IllegalArgumentException(file + " is not a summary: it has no environment");
    }
    machine = Machines.describe(environment);
    summary.path("runs").forEach(run -> read(run.path("step").asText(), run.path("result")));
    Path jmh = folder.resolve("jmh.json");
    if (Files.exists(jmh)) {
      JsonFiles.read(jmh, JsonNode.class).forEach(this::readJmh);
      unread.removeIf(step -> step.startsWith("jmh/"));
    }
  }

  /** The measures of each kind of machine, by name. */
  Map<String, Map<String, Measure>> byMachine() {
    return byMachine;
  }

  /** The steps whose results hold nothing that can be compared. */
  Set<String> unread() {
    return unread;
  }

  int failures() {
    return summary.path("failures").size();
  }

  /** The command and the commit. */
  String origin() {
    JsonNode environment = summary.path("environment");
    String commit = environment.path("commit").asText("unknown");
    return summary.path("command").asText()
        + " (commit "
        + commit.substring(0, Math.min(10, commit.length()))
        + (environment.path("dirty").asBoolean() ? "-dirty)" : ")");
  }

  private void read(String step, JsonNode result) {
    if (result.hasNonNull("responses")) {
      // The rate sets the wall time of such a run.
      JsonNode responses = result.path("responses");
      String name = step + " at " + responses.path("rate") + "/s: p99 response";
      add(machine, name, "ms", Noise.TAIL, Spread.of(responses.path("p99Ms").asDouble()));
    } else if (result.has("wallMs")) {
      readWorkload(step, result);
    } else if (result.path("variants").path(0).has("nsPerObject")) {
      result.path("variants").forEach(variant -> readMark(step, result, variant));
    } else if (step.startsWith("special/")) {
      readSamples(step, result.path("samples"));
    } else if (step.startsWith("runghc/")) {
      for (JsonNode times : result.path("times")) {
        Spread seconds = Spread.of(times.path("gharialSeconds").asDouble());
        add(machine, step + " " + times.path("size") + ": process", "s", Noise.TIME, seconds);
      }
    } else if (!step.equals("noise")) {
      unread.add(step);
    }
  }

  /** The size and the seed are part of the name, so that unlike work is never compared. */
  private void readWorkload(String step, JsonNode result) {
    String size = result.hasNonNull("size") ? " " + result.path("size") : "";
    String seed = result.path("seed").asLong() == 0 ? "" : " seed " + result.path("seed");
    for (Metric metric : Metric.values()) {
      add(
          result.path("machine").asText(machine),
          step + size + seed + ": " + metric.label,
          metric.unit,
          metric.noise,
          Spread.of(metric.of(result)));
    }
  }

  /** The default loop is also entered as such, so that a change of the default is seen. */
  private void readMark(String step, JsonNode table, JsonNode variant) {
    if (variant.path("loop").asText().startsWith("c-")) {
      return;
    }
    String graph = step + " " + table.path("graph").asText() + " " + table.path("objects") + ": ";
    double median = variant.path("nsPerObject").asDouble();
    Spread rounds =
        new Spread(
            median,
            variant.path("minNsPerObject").asDouble(median),
            variant.path("maxNsPerObject").asDouble(median),
            Math.max(1, table.path("rounds").asInt()));
    StringJoiner name = new StringJoiner(" ", graph, " x" + variant.path("threads"));
    List.of("loop", "depth", "enqueue", "bitmap")
        .forEach(field -> name.add(variant.path(field).asText()));
    add(machine, name.toString(), "ns", Noise.TIME, rounds);
    if (variant.path("isDefault").asBoolean() && variant.path("threads").asInt() == 1) {
      add(machine, graph + "default loop", "ns", Noise.TIME, rounds);
    }
  }

  private void readSamples(String step, JsonNode samples) {
    Map<String, List<Double>> byName = new LinkedHashMap<>();
    for (JsonNode sample : samples) {
      String name = step + ": " + sample.path("series").asText() + " " + sample.path("size");
      byName
          .computeIfAbsent(name, absent -> new ArrayList<>())
          .add(sample.path("value").asDouble());
    }
    // Most are pauses, and some last only microseconds.
    byName.forEach(
        (name, values) ->
            add(machine, name, "", Noise.TAIL, Spread.of(values, Double::doubleValue)));
  }

  /** Each fork is a process. */
  private void readJmh(JsonNode benchmark) {
    if (!benchmark.path("mode").asText().equals("avgt")) {
      return;
    }
    StringJoiner name = new StringJoiner(" ");
    name.add("jmh/" + benchmark.path("benchmark").asText().replaceFirst("^([a-z]\\w*\\.)+", ""));
    benchmark
        .path("params")
        .properties()
        .forEach(param -> name.add(param.getKey() + "=" + param.getValue().asText()));
    JsonNode metric = benchmark.path("primaryMetric");
    for (JsonNode fork : metric.path("rawData")) {
      Spread iterations = Spread.of(fork.valueStream().toList(), JsonNode::asDouble);
      add(machine, name.toString(), metric.path("scoreUnit").asText(), Noise.TIME, iterations);
    }
  }

  private void add(String where, String name, String unit, Noise noise, Spread process) {
    byMachine
        .computeIfAbsent(where, absent -> new LinkedHashMap<>())
        .computeIfAbsent(name, absent -> new Measure(name, unit, noise, new ArrayList<>()))
        .processes()
        .add(process);
  }
}
