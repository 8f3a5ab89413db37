package dev.gharial.lab.profile;

import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Jmh;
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
import dev.gharial.lab.studies.Heaps;
import dev.gharial.lab.studies.KernelStudy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Times marking against prefetch depth and heap size, with huge pages and without.
 *
 * <p>Each point is one JMH fork, and so has no interval, unless {@code --long} gives it three. The
 * ratio to the plain loop comes from forks of its own. A real heap has only one size, so the curve
 * against size uses the shuffled tree. Huge pages are only asked for, so both curves are alike
 * where the system refuses them. Beside them stands the time of independent random loads in as much
 * memory, which a loop that misses once for each object cannot beat by much.
 */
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
  private final Set<Integer> depths = new TreeSet<>();
  private final List<Integer> sizes = new ArrayList<>();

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
    depths.addAll(job.effort().depths());
    depths.add(chosen.depth());
    for (int size = SMALLEST_OBJECTS; size < job.objects(); size *= SIZE_STEP) {
      sizes.add(size);
    }
    sizes.add(job.objects());
    scalable = GraphKind.named(job.graph()).orElse(GraphKind.SHUFFLED_TREE);
    try (Graph sample = scalable.build(SMALLEST_OBJECTS * SIZE_STEP)) {
      bytesPerObject = (double) sample.bytes() / sample.objects();
    }
  }

  List<Step> steps() {
    List<Step> once = new ArrayList<>(marking("depth", job.graph(), job.objects(), at(depths)));
    for (int size : sizes) {
      once.addAll(marking("size/" + size, scalable.label(), size, at(List.of(chosen.depth()))));
    }
    Stream.concat(sizes.stream().map(this::bytes), Stream.of(graphBytes))
        .map(Curves::mebibytes)
        .filter(range -> range > 0)
        .distinct()
        .forEach(range -> once.addAll(randomLoads(range)));
    List<Step> steps = new ArrayList<>(Step.inRounds(job.effort().rounds(), once));
    // The sentence has forks of its own, enough for an interval.
    List<Variant> pair = Stream.of(at(0), at(chosen.depth())).distinct().toList();
    Step gain = marking("gain", job.graph(), job.objects(), pair).getFirst();
    steps.addAll(Step.inRounds(job.effort().pairs(), List.of(gain)));
    return steps;
  }

  private List<Step> marking(String curve, String graph, int size, List<Variant> variants) {
    List<String> sides = variants.stream().map(Variant::toString).toList();
    Step.Action action =
        workspace -> {
          List<String> arguments = new ArrayList<>(Heaps.parameters(workspace, graph, size));
          arguments.addAll(List.of("-p", "variants=" + String.join("+", sides)));
          Jmh fork = fork(workspace, "MarkBenchmark.variants", arguments);
          var recorder =
              workspace.recorder().with("graph", Graphs.label(graph)).with("objects", size);
          for (String side : sides) {
            recorder.side(side).add(TIME, "ns", fork.metric(side));
          }
          return fork.metrics();
        };
    double seconds = 3 + sides.size() * (0.3 + size / 3e6);
    return PAGES.stream().map(pages -> ProfileJob.step(curve, pages, seconds, action)).toList();
  }

  private List<Step> randomLoads(long range) {
    Step.Action action =
        workspace -> {
          KernelStudy.requireCompiler("limits");
          Jmh fork = fork(workspace, "LimitsBenchmark.limits", List.of("-p", "mebibytes=" + range));
          workspace
              .recorder()
              .side(LOADS)
              .add(TIME, "ns", fork.metric(LOADS + " over " + range + " MiB"));
          return fork.metrics();
        };
    return PAGES.stream()
        .map(pages -> ProfileJob.step("limit/" + range, pages, 3, action))
        .toList();
  }

  private Jmh fork(Workspace workspace, String benchmark, List<String> parameters)
      throws StepFailedException, IOException, InterruptedException {
    String time = job.effort().iterationMillis() + "ms";
    List<String> arguments = new ArrayList<>(parameters);
    arguments.addAll(List.of("-prof", Sides.class.getName(), "-wi", "2", "-i", "3"));
    arguments.addAll(List.of("-w", time, "-r", time));
    String pages = "-Dgharial.hugePages=" + workspace.step().side().equals(HUGE);
    return Jmh.fork(workspace, benchmark, job.jvmOptions(pages), arguments);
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
            + " size is varied on %s, at depth %s. Whiskers are 95%% intervals, which need --long.";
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

  private List<Variant> at(Collection<Integer> all) {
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
