package dev.gharial.lab.compare;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives a folder of version 0.1.0 the measurements that its steps would record today. */
final class Migration {
  private record Reader(String steps, BiConsumer<JsonNode, Recorder> read) {}

  private record JmhEntry(
      String benchmark, @Nullable Map<String, String> params, JmhMetric primaryMetric) {}

  /** The iterations of each fork, which JMH leaves out when it samples. */
  private record JmhMetric(String scoreUnit, @Nullable List<List<Double>> rawData) {}

  /** The first entry whose expression matches the whole name of a step reads its result. */
  private static final List<Reader> READERS =
      List.of(
          new Reader(
              "(bounds/limit|bitmaps/run)/.*", (r, to) -> Metric.recordAll(r.path("run"), to)),
          new Reader("(run|rate|mutators|eventlog|bounds|lazy|compare)/.*", Metric::recordAll),
          new Reader("sweep/.*", Migration::sweep),
          new Reader("peers/kernel/limits", Migration::limits),
          new Reader("peers/kernel/.*", Migration::kernel),
          new Reader("peers/.*", Migration::race),
          new Reader("mark|graph/.*", Migration::mark),
          new Reader("bitmaps/mark", Migration::bitmaps),
          new Reader("special/(weak-chain|compact)/.*", (r, to) -> special(r, to, "ms")),
          new Reader("special/pinned", (r, to) -> special(r, to, "MiB")),
          new Reader("special/.*", (r, to) -> special(r, to, "us")),
          new Reader("runghc/.*", Migration::runghc),
          new Reader("layout", Migration::layout),
          new Reader(
              "noise", (r, to) -> to.add("noise floor", "ms", r.path("maxStallMs").asDouble())));

  private Migration() {}

  /** Adds the steps that gave no figure to {@code unread}. JMH's are read from its own file. */
  static List<Measurement> of(Path folder, List<Results.Run> runs, Set<String> unread) {
    List<Measurement> all = new ArrayList<>();
    for (Results.Run run : runs) {
      Recorder recorder = new Recorder(run.step(), "", run.round());
      READERS.stream()
          .filter(reader -> run.step().matches(reader.steps()))
          .findFirst()
          .ifPresent(reader -> reader.read().accept(run.result(), recorder));
      all.addAll(recorder.taken());
      unread.add(run.step());
    }
    if (Files.exists(folder.resolve("jmh.json"))) {
      Stream.of(JsonFiles.read(folder.resolve("jmh.json"), JmhEntry[].class))
          .forEach(each -> jmh(each, all));
    }
    all.forEach(each -> unread.remove(each.parameters().get(Measurement.SUBJECT)));
    return all;
  }

  private static void sweep(JsonNode run, Recorder to) {
    Metric.recordAll(run, to.with(Measurement.MACHINE, run.path("machine").asText()));
  }

  private static void race(JsonNode result, Recorder to) {
    if (result.path("report") instanceof ObjectNode report) {
      Stream.of("size", "processMs").forEach(field -> report.set(field, result.get(field)));
      Metric.recordAll(report, to);
    }
  }

  private static void limits(JsonNode result, Recorder to) {
    result.path("timings").forEach(t -> time(t.path("nanos"), to.side(t.path("side").asText())));
  }

  private static void kernel(JsonNode result, Recorder to) {
    for (String role : List.of("DEFAULT", "PEER")) {
      result
          .path("timings")
          .valueStream()
          .filter(timing -> timing.path("role").asText().equals(role))
          .min(Comparator.comparingDouble(timing -> timing.at("/nanos/median").asDouble()))
          .ifPresent(best -> time(best.path("nanos"), to.side(role.equals("PEER") ? "c" : "java")));
    }
  }

  private static void bitmaps(JsonNode result, Recorder to) {
    for (JsonNode timing : result.path("marking")) {
      time(
          timing.path("nsPerObject"),
          with(to, timing, "setting").side(timing.path("bitmap").asText()));
    }
  }

  /** The default loop is also entered as such, so that a change of the default is seen. */
  private static void mark(JsonNode table, Recorder recorder) {
    Recorder to = with(recorder, table, "graph");
    to =
        GraphKind.labels().contains(table.path("graph").asText()) ? with(to, table, "objects") : to;
    for (JsonNode variant : table.path("variants")) {
      List<Double> rounds =
          samples(variant, "minNsPerObject", "nsPerObject", "maxNsPerObject", table.path("rounds"));
      Stream<String> fields = Stream.of("loop", "depth", "enqueue", "bitmap", "threads");
      String name = String.join(":", fields.map(field -> variant.path(field).asText()).toList());
      to.side(name).add("time", "ns", rounds);
      if (variant.path("isDefault").asBoolean() && variant.path("threads").asInt() == 1) {
        to.side("default").add("time", "ns", rounds);
      }
    }
  }

  private static void special(JsonNode result, Recorder to, String unit) {
    Map<List<String>, List<Double>> series = new LinkedHashMap<>();
    for (JsonNode sample : result.path("samples")) {
      List<String> key = List.of(sample.path("series").asText(), sample.path("size").asText());
      series.computeIfAbsent(key, absent -> new ArrayList<>()).add(sample.path("value").asDouble());
    }
    series.forEach(
        (key, all) -> to.side(key.get(0)).with("size", key.get(1)).add("cost", unit, all));
  }

  private static void runghc(JsonNode result, Recorder to) {
    for (JsonNode times : result.path("times")) {
      for (String side : List.of("gharial", "runghc")) {
        double millis = 1000 * times.path(side + "Seconds").asDouble();
        with(to, times, "size").side(side).add(Metric.PROCESS.label, "ms", millis);
      }
    }
  }

  private static void layout(JsonNode shapes, Recorder to) {
    for (JsonNode shape : shapes) {
      for (String side : List.of("gharial", "java")) {
        with(to, shape, "shape")
            .side(side)
            .add("size", "bytes", shape.path(side + "Bytes").asInt());
      }
    }
  }

  /** Each fork is a process. */
  private static void jmh(JmhEntry entry, List<Measurement> all) {
    String step = "jmh/" + entry.benchmark().replaceFirst("^([a-z]\\w*\\.)+", "");
    List<List<Double>> forks =
        Objects.requireNonNullElse(entry.primaryMetric().rawData(), List.of());
    Map<String, String> parameters = Objects.requireNonNullElse(entry.params(), Map.of());
    for (int fork = 0; fork < forks.size(); fork++) {
      Recorder to = new Recorder(step, "", fork + 1);
      for (Map.Entry<String, String> parameter : parameters.entrySet()) {
        to = to.with(parameter.getKey(), parameter.getValue());
      }
      to.add("time", entry.primaryMetric().scoreUnit(), forks.get(fork));
      all.addAll(to.taken());
    }
  }

  private static Recorder with(Recorder to, JsonNode holder, String field) {
    return to.with(field, holder.path(field).asText());
  }

  private static void time(JsonNode spread, Recorder to) {
    to.add("time", "ns", samples(spread, "min", "median", "max", spread.path("count")));
  }

  /** Only the median, the range and the count were stored. These samples have the same three. */
  private static List<Double> samples(
      JsonNode of, String min, String median, String max, JsonNode count) {
    double middle = of.path(median).asDouble();
    List<Double> all =
        new ArrayList<>(Collections.nCopies(Math.clamp(count.asInt(), 1, 1000), middle));
    all.set(0, of.path(min).asDouble(middle));
    all.set(all.size() - 1, of.path(max).asDouble(middle));
    return all;
  }
}
