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

/**
 * A kernel that can run again and again until its JVM ends. All but marking use the states of their
 * JMH benchmarks.
 *
 * @param prepare restores its input before each step
 * @param objects how many objects or cells a step handles
 */
record ProfiledKernel(Runnable prepare, Runnable step, long objects) {
  /** The kernels, and the runtime flags that each heeds. */
  static final Map<String, List<String>> FLAGS =
      Map.of(
          "mark", List.of("--mark-loop", "--mark-enqueue", "--prefetch-depth", "--bitmap"),
          "evacuate", List.of("--copying-gc", "--nonmoving-gc", "--copy-loop"),
          "sweep", List.of("--sweep", "--bitmap"),
          "allocate", List.of("--bitmap"));

  static ProfiledKernel mark(Graph graph, Variant variant) {
    Marking marking = new Marking(graph);
    Tracer tracer = marking.bind(variant);
    return new ProfiledKernel(
        () -> {}, () -> marking.time(variant, tracer, false), graph.objects());
  }

  static ProfiledKernel named(String name, Settings settings) {
    String bitmap = Variant.spell(settings.get(Flags.BITMAP));
    if (name.equals("evacuate")) {
      var benchmark = new EvacuateBenchmark();
      var tree = new EvacuateBenchmark.Tree();
      tree.into = settings.nonmoving() ? "segments" : "to-space";
      tree.loop = Variant.spell(settings.get(Flags.COPY_LOOP));
      tree.open();
      return new ProfiledKernel(
          tree::restore, () -> benchmark.smallObjects(tree), EvacuateBenchmark.NODES);
    }
    if (name.equals("sweep")) {
      var segments = new SweepBenchmark.Segments();
      segments.sweep = Variant.spell(settings.get(Flags.SWEEP));
      segments.bitmap = bitmap;
      segments.open();
      return new ProfiledKernel(segments::restore, segments::sweepAll, SweepBenchmark.CELLS);
    }
    var benchmark = new AllocateBenchmark();
    var cells = new AllocateBenchmark.Cells();
    cells.segments = "half-marked";
    cells.bitmap = bitmap;
    cells.open();
    return new ProfiledKernel(() -> {}, () -> benchmark.segment(cells), AllocateBenchmark.OBJECTS);
  }

  /** Repeats the step for so long, and returns how many objects that handled. */
  long repeat(int millis) {
    long end = System.nanoTime() + millis * 1_000_000L;
    long handled = 0;
    for (; handled == 0 || System.nanoTime() - end < 0; handled += objects) {
      prepare.run();
      step.run();
    }
    return handled;
  }
}
