package dev.gharial.lab.studies;

import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Mark loops that take turns on one graph, in a fresh JVM for each round.
 *
 * @param variants the default among them, since each ratio is to that
 * @param classPath where a class that is the graph is found; may be empty
 */
public record MarkTable(
    String subject, String graph, int objects, List<Variant> variants, String classPath) {
  static final String TIME = "time";
  static final List<String> SIDES = List.of("-prof", "dev.gharial.lab.jmh.Sides");

  public Step step(Preset preset) {
    return new Step(subject, "", 5 + variants.size(), workspace -> run(workspace, preset));
  }

  /** Runs one fork, and records nothing. */
  Jmh fork(Workspace workspace, Preset preset)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(Heaps.parameters(workspace, graph, objects));
    List<String> names = variants.stream().map(Variant::toString).toList();
    arguments.addAll(List.of("-p", "variants=" + String.join("+", names)));
    arguments.addAll(SIDES);
    arguments.addAll(preset.iterations());
    return Jmh.fork(workspace, "MarkBenchmark.variants", ChildJvm.inherited(classPath), arguments);
  }

  private MarkResult run(Workspace workspace, Preset preset)
      throws StepFailedException, IOException, InterruptedException {
    Jmh fork = fork(workspace, preset);
    Recorder recorder = workspace.recorder().with("graph", Graphs.label(graph));
    if (GraphKind.labels().contains(graph)) {
      recorder = recorder.with("objects", objects);
    }
    List<MarkResult.Row> rows = new ArrayList<>();
    for (Variant variant : variants) {
      if (!variant.isC() || fork.metrics().containsKey(variant.toString())) {
        List<Double> nanos = fork.metric(variant.toString());
        recorder.side(variant.toString()).add(TIME, "ns", nanos);
        rows.add(MarkResult.Row.of(variant, Spread.of(nanos)));
      }
    }
    // Under this name too, so that a comparison sees a change of the default.
    recorder.side("default").add(TIME, "ns", fork.metric(Variant.DEFAULT.toString()));
    List<Double> marked = fork.metric("objects");
    return new MarkResult(
        1,
        Graphs.label(graph),
        Math.round(marked.getFirst()),
        marked.size(),
        Prefetch.AVAILABLE
            ? "the processor's instruction in fifo, ordinary loads in batch"
            : "ordinary loads in batch; fifo needs the instruction of x86-64 Linux",
        rows,
        fork.remarks("compiler: ").stream().findFirst().orElse("not run: no C loop was selected"),
        fork.remarks("note: "),
        List.of());
  }

  Series nanos(Results results, Variant variant) {
    return results.series(subject + "/" + variant, TIME);
  }

  /** The figures over all the rounds, of which there must be one. */
  public MarkResult summary(Results results) {
    List<MarkResult> rounds = results.of(subject, MarkResult.class);
    MarkResult first = rounds.getFirst();
    return new MarkResult(
        1,
        first.graph(),
        first.objects(),
        rounds.size(),
        first.prefetch(),
        first.variants().stream()
            .map(row -> MarkResult.Row.of(row.variant(), nanos(results, row.variant()).spread()))
            .toList(),
        first.cPeer(),
        first.notes(),
        results.measurements());
  }

  /** Each variant's time, and its ratio to the default's with the 95% interval. */
  public Table table(Results results) {
    MarkResult summary = summary(results);
    List<List<String>> rows = new ArrayList<>();
    for (MarkResult.Row row : summary.variants()) {
      Series nanos = nanos(results, row.variant());
      Estimate ratio = Estimate.ratio(nanos, nanos(results, Variant.DEFAULT));

      rows.add(
          List.of(
              row.variant().toString(),
              nanos.text(),
              row.isDefault() ? "1x" : ratio.text(),
              row.isDefault() ? "default" : ratio.verdict()));
    }
    return new Table(
        "%s, %s objects, rounds: %s"
            .formatted(summary.graph(), summary.objects(), summary.rounds()),
        List.of(
            "loop:depth:enqueue:bitmap:threads",
            "ns/object (range)",
            "against the default (95%)",
            ""),
        rows);
  }
}
