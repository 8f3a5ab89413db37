package dev.gharial.lab.profile;

import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.harness.LeftOutException;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.jmh.Sides;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times marking against prefetch depth and heap size, with huge pages and without. */
final class Curves {
  private static final String TIME = "time per object";
  private static final String LOADS = "random loads";
  private static final String HUGE = "with huge pages";
  private static final List<String> PAGES = List.of(HUGE, "without huge pages");
  private static final List<String> ENQUEUEINGS = List.of("edge", "node");
  private static final int SMALLEST_OBJECTS = 1 << 9;
  private static final int SIZE_STEP = 8;

  private final ProfileJob job;
  private final Results results;
  private final Variant chosen;
  private final String loop;
  private final List<Integer> depths;
  private final List<Integer> sizes;

  /** The graph whose size is varied. A real heap has only the one size. */
  private final GraphKind scalable;

  private final double bytesPerObject;
  private final long graphBytes;

  Curves(ProfileJob job, long graphBytes, Results results) {
    this.graphBytes = graphBytes;
    this.job = job;
    this.results = results;
    chosen = job.variant();
    loop = chosen.loop().equals("plain") ? Variant.spell(MarkLoop.best()) : chosen.loop();
    Stream<Integer> wanted =
        Stream.concat(job.effort().depths().stream(), Stream.of(chosen.depth()));
    depths = wanted.distinct().sorted().toList();
    IntStream smaller =
        IntStream.iterate(SMALLEST_OBJECTS, n -> n < job.objects(), n -> n * SIZE_STEP);
    sizes = Stream.concat(smaller.boxed(), Stream.of(job.objects())).toList();
    boolean generated = GraphKind.labels().contains(job.graph());
    scalable = generated ? GraphKind.named(job.graph()) : GraphKind.SHUFFLED_TREE;
    try (Graph sample = scalable.build(SMALLEST_OBJECTS * SIZE_STEP)) {
      bytesPerObject = (double) sample.bytes() / sample.objects();
    }
  }

  /** The forks, for a graph that is saved as {@code file}. */
  List<Step> steps(String file) {
    List<Step> once = new ArrayList<>();
    PAGES.forEach(pages -> once.add(marking("depth", pages, file, job.objects(), at(depths))));
    for (int size : sizes) {
      List<Variant> both = at(List.of(chosen.depth()));
      PAGES.forEach(
          pages -> once.add(marking("size/" + size, pages, scalable.label(), size, both)));
    }
    Stream.concat(sizes.stream().map(this::bytes), Stream.of(graphBytes))
        .map(Curves::mebibytes)
        .filter(range -> range > 0)
        .distinct()
        .forEach(range -> PAGES.forEach(pages -> once.add(randomLoads(pages, range))));
    List<Step> steps = new ArrayList<>(Step.inRounds(job.effort().rounds(), once));
    // The sentence has forks of its own, enough for an interval.
    List<Variant> pair = Stream.of(at(0), at(chosen.depth())).distinct().toList();
    Step gain = marking("gain", HUGE, file, job.objects(), pair);
    steps.addAll(Step.inRounds(job.effort().pairs(), List.of(gain)));
    return steps;
  }

  private Step marking(String curve, String pages, String graph, int size, List<Variant> variants) {
    String names = variants.stream().map(Variant::toString).collect(Collectors.joining("+"));
    String[] parameters = {"graph=" + graph, "objects=" + size, "variants=" + names};
    return ProfileJob.step(
        curve,
        pages,
        2 + variants.size() * (0.3 + size / 3e6),
        workspace -> {
          Jmh fork = fork(workspace, "MarkBenchmark.variants", parameters);
          String label = curve.startsWith("size") ? graph : Graphs.label(job.graph());
          var recorder = workspace.recorder().with("graph", label).with("objects", size);
          for (Variant variant : variants) {
            recorder.side(variant.toString()).add(TIME, "ns", fork.metric(variant.toString()));
          }
          return fork.metrics();
        });
  }

  private Step randomLoads(String pages, long mebibytes) {
    return ProfileJob.step(
        "limit/" + mebibytes,
        pages,
        3,
        workspace -> {
          Jmh fork = fork(workspace, "LimitsBenchmark.limits", "mebibytes=" + mebibytes);
          List<Double> samples = fork.metric(LOADS + ", " + mebibytes + " MiB");
          workspace.recorder().side(LOADS).add(TIME, "ns", samples);
          return fork.metrics();
        });
  }

  private Jmh fork(Workspace workspace, String benchmark, String... parameters)
      throws StepFailedException, IOException, InterruptedException {
    String time = job.effort().iterationMillis() + "ms";
    List<String> arguments = new ArrayList<>(List.of("-prof", Sides.class.getName()));
    arguments.addAll(List.of("-wi", "2", "-w", time, "-i", "3", "-r", time));
    Stream.of(parameters).forEach(each -> arguments.addAll(List.of("-p", each)));
    String pages = "-Dgharial.hugePages=" + workspace.step().side().equals(HUGE);
    try {
      return Jmh.fork(workspace, benchmark, job.jvmOptions(pages), arguments);
    } catch (StepFailedException e) {
      boolean noC = String.valueOf(e.getMessage()).contains("UnavailableException");
      throw noC ? new LeftOutException("random loads need a C compiler") : e;
    }
  }

  Section section(String command) {
    List<Experiment> charts = new ArrayList<>();
    String axis = loop.equals("fifo") ? "FIFO depth" : "batch size";
    for (String pages : PAGES) {
      var byDepth = Experiment.lines("Against " + axis + ", " + pages, axis, TIME, "ns");
      for (Variant each : at(depths)) {
        byDepth.point(each.enqueue(), "" + each.depth(), time("depth", pages, each));
      }
      limit(pages, graphBytes).ifPresent(limit -> byDepth.reference(LOADS, limit.value()));
      var bySize = Experiment.lines("Against heap size, " + pages, "heap size", TIME, "ns");
      for (int size : sizes) {
        String x = Figures.size(bytes(size));
        for (Variant each : at(List.of(chosen.depth()))) {
          bySize.point(each.enqueue(), x, time("size/" + size, pages, each));
        }
        limit(pages, bytes(size)).ifPresent(limit -> bySize.point(LOADS, x, limit));
      }
      charts.add(charts.size() / 2, byDepth.build(command));
      charts.add(bySize.build(command));
    }
    String note =
        "Depth 0 is the plain loop. Random loads are independent loads from as much memory as the"
            + " graph's objects take: the limit for a loop that misses once for each object. Heap"
            + " size is varied on %s, at depth %d. Whiskers are 95%% intervals, which need --long.";
    List<String> notes = List.of(note.formatted(scalable.label(), chosen.depth()));
    return new Section("Measured time", notes, command, List.of(), charts);
  }

  /** The end of the sentence: what the job's variant takes, beside the plain loop and the limit. */
  String clause() {
    Series own = series("gain", HUGE, at(chosen.depth()));
    Estimate ratio = Estimate.ratio(own, series("gain", HUGE, at(0)));
    String verdict = ratio.isClear() ? "" : " (a difference is not resolved)";
    return "measured, an object takes "
        + Estimate.of(own).text(" ns")
        + (chosen.depth() == 0 ? "" : ", or " + ratio.text() + " the plain loop's time" + verdict)
        + limit(HUGE, graphBytes)
            .map(load -> "; a random load takes " + load.text(" ns"))
            .orElse("");
  }

  private Variant at(int depth) {
    return at(depth, chosen.enqueue());
  }

  private Variant at(int depth, String enqueue) {
    return new Variant(depth == 0 ? "plain" : loop, depth, enqueue, chosen.bitmap(), 1);
  }

  private List<Variant> at(List<Integer> all) {
    return all.stream().flatMap(depth -> ENQUEUEINGS.stream().map(way -> at(depth, way))).toList();
  }

  private long bytes(int size) {
    return Math.round(size * bytesPerObject);
  }

  private static long mebibytes(long bytes) {
    return Math.round(bytes / 0x1p20);
  }

  private Optional<Estimate> limit(String pages, long bytes) {
    return Optional.of(time("limit/" + mebibytes(bytes), pages, LOADS))
        .filter(Estimate::isMeasured);
  }

  private Estimate time(String curve, String pages, Object side) {
    return Estimate.of(series(curve, pages, side));
  }

  private Series series(String curve, String pages, Object side) {
    return results.series("profile/" + curve + "/" + pages + "/" + side, TIME);
  }
}
