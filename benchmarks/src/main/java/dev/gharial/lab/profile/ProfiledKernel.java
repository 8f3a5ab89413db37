package dev.gharial.lab.profile;

import dev.gharial.lab.cache.MarkVariant;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.jmh.AllocateBenchmark;
import dev.gharial.lab.jmh.EvacuateBenchmark;
import dev.gharial.lab.jmh.SweepBenchmark;
import dev.gharial.lab.mark.KernelTracer;
import dev.gharial.lab.mark.Tracer;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

  static ProfiledKernel mark(Graph graph, MarkVariant variant) {
    Tracer tracer =
        new KernelTracer(
            graph, variant.loop(), variant.depth(), variant.enqueue(), variant.bitmap());
    return new ProfiledKernel(
        () -> {},
        () -> variant.requireComplete(graph, tracer.mark(variant.beginCycle(graph))),
        graph.objects(),
        tracer::release);
  }

  static ProfiledKernel named(String name, Settings settings) {
    return switch (name) {
      case "evacuate" -> evacuate(settings);
      case "sweep" -> sweep(settings);
      case "allocate" -> allocate(settings);
      default -> throw new IllegalArgumentException("unknown kernel '" + name + "'");
    };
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
    benchmark.sweep = MarkVariant.spell(settings.get(Flags.SWEEP));
    benchmark.bitmap = MarkVariant.spell(settings.get(Flags.BITMAP));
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
    cells.bitmap = MarkVariant.spell(settings.get(Flags.BITMAP));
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
        .map(each -> each.getAnnotation(OperationsPerInvocation.class))
        .filter(Objects::nonNull)
        .findFirst()
        .orElseGet(() -> benchmark.getAnnotation(OperationsPerInvocation.class))
        .value();
  }
}
