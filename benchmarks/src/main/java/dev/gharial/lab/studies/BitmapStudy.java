package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/**
 * A byte for each mark against packed atomic bits: marking, metadata, and a whole workload.
 *
 * @param graphs by the name of the step that marks each
 * @param run the workload, and any options of {@code gharial run}
 * @param classPath where a class that is a graph or the workload is found; may be empty
 */
public record BitmapStudy(
    Preset preset,
    SequencedMap<String, String> graphs,
    int objects,
    List<String> run,
    String classPath,
    String command) {
  public static final String MARK = "bitmaps/mark";

  /** So few objects that two threads keep writing the same few cache lines of the bitmap. */
  private static final int CONTENDED_OBJECTS = 1 << 16;

  private static final String CONTENDED = MARK + "/contended";
  private static final String RUN = "bitmaps/run";
  private static final String QUESTION = "Bits against bytes";

  private static final List<String> SETTINGS = List.of("one thread", "two threads");

  /** What a step found: the times of marking, or one run with one bitmap. */
  record Result(List<Timing> marking, String bitmap, @Nullable JsonNode run) {}

  record Timing(String setting, String bitmap, Spread nsPerObject) {}

  /** As the suite asks it: on the real heaps, and with the workload that collects most. */
  public static BitmapStudy usual(Preset preset) {
    SequencedMap<String, String> graphs = new LinkedHashMap<>();
    Heaps.REAL.forEach(heap -> graphs.put(MARK + "/" + heap, heap));

    String command = preset.command("^bitmaps/");
    return new BitmapStudy(
        preset, graphs, KernelStudy.OBJECTS, List.of("binary-trees"), "", command);
  }

  public Study study() {
    List<Step> once = new ArrayList<>();
    graphs.forEach(
        (name, graph) -> once.add(new Step(name, "", 8, space -> mark(space, graph, objects))));
    String tree = GraphKind.SHUFFLED_TREE.label();
    once.add(new Step(CONTENDED, "", 5, space -> mark(space, tree, CONTENDED_OBJECTS)));
    for (String bitmap : List.of("byte", "atomic")) {
      List<String> flags = List.of("--bitmap=" + bitmap);
      Step.Action whole = space -> new Result(List.of(), bitmap, Runs.agreeing(space, run, flags));
      once.add(new Step(RUN, bitmap, 6, whole));
    }
    return new Study(preset.choose(1, 4, 9), once)
        .usual(step -> !step.name().equals(CONTENDED))
        .withNoiseFloor()
        .section("A byte per mark, or atomic bits", command, this::describe)
        .answering(this::answer);
  }

  private Result mark(Workspace workspace, String graph, int size)
      throws StepFailedException, IOException, InterruptedException {
    List<Variant> variants = new ArrayList<>();
    for (int threads = 1; threads <= SETTINGS.size(); threads++) {
      for (MarkBitmap bitmap : MarkBitmap.values()) {
        variants.add(Variant.DEFAULT.withThreads(threads).withBitmap(bitmap));
      }
    }
    Jmh fork = new MarkTable("", graph, size, variants, classPath).fork(workspace, preset);
    List<Timing> timings = new ArrayList<>();
    for (Variant variant : variants) {
      List<Double> nanos = fork.metric(variant.toString());
      String setting = SETTINGS.get(variant.threads() - 1);
      Recorder recorder = workspace.recorder().side(variant.bitmap());
      recorder.with("setting", setting).add(MarkTable.TIME, "ns", nanos);
      timings.add(new Timing(setting, variant.bitmap(), Spread.of(nanos)));
    }
    return new Result(timings, "", null);
  }

  private static Series marking(Results results, String step, String setting, String bitmap) {
    return results.series(step + "/" + bitmap, "setting", setting);
  }

  /** The time with atomic bits over that with bytes, for each thing that was measured. */
  private SequencedMap<String, Estimate> ratios(Results results) {
    SequencedMap<String, Estimate> ratios = new LinkedHashMap<>();
    for (String step : results.steps(MARK)) {
      String graph = Graphs.label(graphs.getOrDefault(step, "a small tree"));
      for (String setting : SETTINGS) {
        ratios.put(
            "mark " + graph + ", " + setting,
            Estimate.ratio(
                marking(results, step, setting, "atomic"),
                marking(results, step, setting, "byte")));
      }
    }
    ratios.put(
        "run " + Graphs.label(run.getFirst()),
        Estimate.ratio(
            results.series(RUN + "/atomic", Metric.WALL),
            results.series(RUN + "/byte", Metric.WALL)));
    ratios.values().removeIf(ratio -> !ratio.isMeasured());
    return ratios;
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "In marking, the two bitmaps take turns within each JVM. The workload runs in pairs of fresh JVMs.",
        "Garner et al. (2007) put the cost of atomic marking at 10 to 15% of the mark loop.");
    SequencedMap<String, Estimate> ratios = ratios(results);
    digest.table(
        "Atomic bits against bytes",
        List.copyOf(ratios.keySet()),
        List.of("time (95% interval)"),
        heading -> heading,
        (work, heading) -> Digest.times(ratios.getOrDefault(work, Estimate.NONE)));
    Experiment.Builder marking = digest.bars("Marking", "graph", "time", "ns per object");
    Experiment.Builder metadata =
        digest.bars("Metadata", "size", "bitmap", "KiB for each MiB of heap");
    for (MarkBitmap kind : MarkBitmap.values()) {
      String bitmap = Variant.spell(kind);
      metadata.point(bitmap, "marks", Spread.of((double) kind.bytesFor(1024)));
      for (String step : results.steps(MARK)) {
        String graph = Graphs.label(graphs.getOrDefault(step, "a small tree"));
        SETTINGS.forEach(
            each ->
                marking.point(bitmap, graph + ", " + each, marking(results, step, each, bitmap)));
      }
    }
    digest.table(
        Metric.WALL,
        Metric.CPU,
        Metric.P99_PAUSE,
        Metric.MAX_PAUSE,
        Metric.PEAK_HEAP,
        Metric.RESIDENT);
  }

  private Answer answer(Results results) {
    SequencedMap<String, Estimate> ratios = ratios(results);
    if (ratios.isEmpty()) {
      return new Answer(QUESTION, "The two bitmaps were not compared.", null);
    }
    Experiment.Builder chart =
        Experiment.bars(QUESTION, "work", "time of atomic bits against bytes", "x");
    ratios.forEach((work, ratio) -> chart.point("atomic bits", work, ratio));
    Map.Entry<String, Estimate> first = ratios.firstEntry();
    Map.Entry<String, Estimate> last = ratios.lastEntry();
    String sentence =
        "%s: atomic bits need %s%% of the space, and take %s the time of bytes to %s, and %s to %s."
            .formatted(
                recommend(first.getValue(), last.getValue()),
                MarkBitmap.ATOMIC.bytesFor(102_400) * 100 / MarkBitmap.BYTE.bytesFor(102_400),
                first.getValue().text(),
                first.getKey().replace(", ", " on "),
                last.getValue().text(),
                last.getKey());
    return new Answer(QUESTION, sentence, chart.reference("bytes", 1).build(command));
  }

  /** The whole run decides if it can, and otherwise marking on one thread, as the runtime marks. */
  static String recommend(Estimate marking, Estimate whole) {
    Estimate decisive = whole.isClear() ? whole : marking;
    if (decisive.isClear()) {
      return decisive.value() > 1 ? "Use bytes" : "Use atomic bits";
    }
    return marking.high() < 1.05 && whole.high() < 1.05
        ? "Use atomic bits, which cost under 5%"
        : "Not resolved, so keep the default of bytes";
  }
}
