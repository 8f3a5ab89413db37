package dev.gharial.lab.profile;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.jmh.AllocateBenchmark;
import dev.gharial.lab.jmh.EvacuateBenchmark;
import dev.gharial.lab.jmh.SweepBenchmark;
import dev.gharial.lab.mark.Marking;
import dev.gharial.lab.mark.Tracer;
import dev.gharial.lab.mark.Variant;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.OperationsPerInvocation;

/**
 * A kernel that can run again and again. All but marking use the states of their JMH benchmarks.
 *
 * @param prepare restores its input before each step
 * @param objects how many objects or cells a step handles
 */
record ProfiledKernel(Runnable prepare, Runnable step, long objects, Runnable release) {
  /** The kernels, and the runtime flags that each heeds. */
  static final Map<String, List<String>> FLAGS =
      Map.of(
          "mark", List.of("--mark-loop", "--mark-enqueue", "--prefetch-depth", "--bitmap"),
          "evacuate", List.of("--copying-gc", "--nonmoving-gc"),
          "sweep", List.of("--sweep", "--bitmap"),
          "allocate", List.of("--bitmap"));

  static ProfiledKernel mark(Graph graph, Variant variant) {
    Marking marking = new Marking(graph);
    Tracer tracer = marking.bind(variant);
    Runnable step = () -> marking.time(variant, tracer, false);
    return new ProfiledKernel(() -> {}, step, graph.objects(), marking::close);
  }

  static ProfiledKernel named(String name, Settings settings) {
    return switch (name) {
      case "evacuate" -> evacuate(settings);
      case "sweep" -> sweep(settings);
      default -> allocate(settings);
    };
  }

  /** Repeats the step, or what wraps it, for so long. Returns how many objects that handled. */
  long repeat(Runnable each, int millis) {
    long end = System.nanoTime() + millis * 1_000_000L;
    long handled = 0;
    for (; handled == 0 || System.nanoTime() - end < 0; handled += objects) {
      prepare.run();
      each.run();
    }
    return handled;
  }

  private static ProfiledKernel evacuate(Settings settings) {
    EvacuateBenchmark benchmark = new EvacuateBenchmark();
    EvacuateBenchmark.Tree tree = new EvacuateBenchmark.Tree();
    tree.into = settings.nonmoving() ? "segments" : "to-space";
    tree.open();
    return new ProfiledKernel(
        tree::restore,
        () -> benchmark.smallObjects(tree),
        operations(EvacuateBenchmark.class, "smallObjects"),
        tree::close);
  }

  private static ProfiledKernel sweep(Settings settings) {
    SweepBenchmark.Segments benchmark = new SweepBenchmark.Segments();
    benchmark.sweep = Variant.spell(settings.get(Flags.SWEEP));
    benchmark.bitmap = Variant.spell(settings.get(Flags.BITMAP));
    benchmark.open();
    return new ProfiledKernel(
        benchmark::restore,
        benchmark::sweepAll,
        operations(SweepBenchmark.class, "cell"),
        benchmark::close);
  }

  private static ProfiledKernel allocate(Settings settings) {
    AllocateBenchmark benchmark = new AllocateBenchmark();
    AllocateBenchmark.Cells cells = new AllocateBenchmark.Cells();
    cells.segments = "half-marked";
    cells.bitmap = Variant.spell(settings.get(Flags.BITMAP));
    cells.open();
    return new ProfiledKernel(
        () -> {},
        () -> benchmark.segment(cells),
        operations(AllocateBenchmark.class, "segment"),
        cells::close);
  }

  private static long operations(Class<?> benchmark, String method) {
    return Stream.of(benchmark.getMethods())
        .filter(each -> each.getName().equals(method))
        .mapToLong(each -> each.getAnnotation(OperationsPerInvocation.class).value())
        .sum();
  }
}
