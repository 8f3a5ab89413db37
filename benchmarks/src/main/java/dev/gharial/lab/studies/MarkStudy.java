package dev.gharial.lab.studies;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** Every mark loop and bitmap, on the shuffled tree and on other graphs. */
public record MarkStudy(Preset preset) {
  private static final String MAIN = "mark";
  private static final int THREADS = Math.min(2, Runtime.getRuntime().availableProcessors());

  private List<MarkTable> tables() {
    List<MarkTable> tables = new ArrayList<>();
    List<Variant> all = Variant.all(THREADS);
    String tree = GraphKind.SHUFFLED_TREE.label();
    tables.add(new MarkTable(MAIN, tree, GraphKind.DEFAULT_OBJECTS, all, ""));
    for (String graph : preset == Preset.FULL ? Graphs.names() : Heaps.REAL) {
      tables.add(new MarkTable("graph/" + graph.replace(':', '-'), graph, 1 << 22, all, ""));
    }
    return tables;
  }

  public Study study() {
    List<Step> once = tables().stream().map(table -> table.step(preset)).toList();
    return new Study(preset.choose(1, 3, 5), once)
        .section("Mark loops", preset.command("^(mark$|graph/)"), this::describe);
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "The loops take turns on the same graph, each in a class loader of its own. A JVM is one observation.");
    for (MarkTable table : tables()) {
      if (table.nanos(results, Variant.DEFAULT).isEmpty()) {
        continue;
      }
      MarkResult summary = table.summary(results);
      summary.notes().forEach(note -> digest.note(summary.graph() + ", " + note));
      digest.note("Prefetch: " + summary.prefetch() + ". C: " + summary.cPeer() + ".");
      digest.table(table.table(results));
      Experiment.Builder chart =
          digest.bars("Marking " + summary.graph(), "loop", "time", "ns per object");
      for (Variant variant : table.variants()) {
        String label = variant.toString().replace(":" + variant.bitmap(), "");
        chart.point(variant.bitmap() + " bitmap", label, table.nanos(results, variant));
      }
      if (table.subject().equals(MAIN)) {
        targets(digest, table, results);
      }
    }
  }

  private static void targets(Digest digest, MarkTable table, Results results) {
    Function<String, Series> fastest =
        loop ->
            table.variants().stream()
                .filter(
                    each ->
                        each.loop().equals(loop) && each.bitmap().equals(Variant.DEFAULT.bitmap()))
                .map(each -> table.nanos(results, each))
                .filter(nanos -> !nanos.isEmpty())
                .min(Comparator.comparingDouble(nanos -> nanos.spread().median()))
                .orElse(Series.NONE);
    Series standard = table.nanos(results, Variant.DEFAULT);
    Series plain = fastest.apply("plain");

    digest.atLeast("Default mark loop: speed against plain", 3, plain, standard, "ns");
    digest.atMost(
        "Default mark loop: time against C", 1.3, standard, fastest.apply("c-fifo"), "ns");
    digest.atLeast(
        "Pure-Java batch loop: speed against plain", 2, plain, fastest.apply("batch"), "ns");
    for (MarkBitmap bitmap : MarkBitmap.values()) {
      Variant one = Variant.DEFAULT.withBitmap(bitmap);
      digest.atLeast(
          "Two mark threads: speed against one, " + one.bitmap() + " bitmap",
          1.6,
          table.nanos(results, one),
          table.nanos(results, one.withThreads(2)),
          "ns");
    }
  }
}
