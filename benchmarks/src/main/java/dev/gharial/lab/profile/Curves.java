package dev.gharial.lab.profile;

import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.lab.cache.MarkVariant;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.mark.IsolatingLoader;
import dev.gharial.lab.mark.Tracer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The timings of one JVM, which has one page size.
 *
 * @param byDepth on the job's graph
 * @param bySize at the job's depth
 * @param hugePageBytes how much of the process was in huge pages beside the job's graph
 */
public record Curves(List<Timing> byDepth, List<Timing> bySize, long hugePageBytes) {
  static final String RANDOM_LOADS = "random loads";
  static final List<String> ENQUEUEINGS = List.of("edge", "node");

  private static final int SMALLEST_OBJECTS = 1 << 9;
  private static final int SIZE_STEP = 8;
  private static final int WARM_UP_OBJECTS = 1 << 17;

  /** A small graph is marked over and over, so that a sample is not mostly the clock. */
  private static final int LEAST_OBJECTS_PER_SAMPLE = 1 << 19;

  /**
   * One sample.
   *
   * @param series an enqueueing, or {@link #RANDOM_LOADS}
   * @param bytes the size of the graph
   */
  public record Timing(String series, int depth, long bytes, double nanos) {}

  /** A variant, in a class loader that gives it a JIT profile of its own. */
  private record Loop(MarkVariant variant, IsolatingLoader loader) {
    Tracer bind(Graph graph) {
      return loader.newTracer(
          graph, variant.loop(), variant.depth(), variant.enqueue(), variant.bitmap(), 1);
    }

    double nanosPerObject(Graph graph, Tracer tracer, long leastObjects) {
      long cycles = Math.ceilDiv(leastObjects, graph.objects());
      long start = System.nanoTime();
      for (long cycle = 0; cycle < cycles; cycle++) {
        variant.requireComplete(graph, tracer.mark(variant.beginCycle(graph)));
      }
      return (double) (System.nanoTime() - start) / (cycles * graph.objects());
    }
  }

  /** The loop whose depth is varied: the job's, unless that has no depth. */
  static String loopOf(ProfileJob job) {
    String loop = job.variant().loop();
    return loop.equals("plain") ? MarkVariant.spell(MarkLoop.best()) : loop;
  }

  /** Times every point in this JVM. */
  public static Curves measure(ProfileJob job) {
    MarkVariant chosen = job.variant();
    SortedSet<Integer> depths = new TreeSet<>(job.effort().depths());
    depths.add(chosen.depth());
    List<Loop> loops = new ArrayList<>();
    for (int depth : depths) {
      for (String enqueue : ENQUEUEINGS) {
        MarkVariant variant = new MarkVariant(loopOf(job), depth, enqueue, chosen.bitmap());
        loops.add(new Loop(variant, new IsolatingLoader()));
      }
    }
    GraphKind scalable = GraphKind.named(job.scalableGraph());
    boolean isReal = !scalable.label().equals(job.graph());
    List<Timing> byDepth;
    long hugePageBytes;
    try (Graph graph = job.openGraph();
        Graph small = scalable.build(Math.min(job.objects(), WARM_UP_OBJECTS))) {
      warm(loops, isReal ? graph : small, job.effort().warmUpMillis());
      hugePageBytes = residentHugePageBytes();
      byDepth = time(loops, graph, job.effort().rounds());
    }

    List<Loop> atDepth =
        loops.stream().filter(loop -> loop.variant().depth() == chosen.depth()).toList();
    List<Integer> sizes = new ArrayList<>();
    for (long objects = SMALLEST_OBJECTS; objects < job.objects(); objects *= SIZE_STEP) {
      sizes.add((int) objects);
    }
    sizes.add(job.objects());
    List<Timing> bySize = new ArrayList<>();
    // Largest first, so that a tiny graph's branches do not shape the code for a large one.
    for (int objects : sizes.reversed()) {
      bySize.addAll(0, timeAtSize(atDepth, scalable, objects, job.effort()));
    }
    return new Curves(byDepth, bySize, hugePageBytes);
  }

  private static List<Timing> timeAtSize(
      List<Loop> loops, GraphKind kind, int objects, ProfileJob.Effort effort) {
    try (Graph graph = kind.build(objects)) {
      // Another size takes other branches, and may have the loop compiled again.
      warm(loops, graph, effort.warmUpMillis());
      return time(loops, graph, effort.rounds());
    }
  }

  private static void warm(List<Loop> loops, Graph graph, int millis) {
    for (Loop loop : loops) {
      Tracer tracer = loop.bind(graph);
      long start = System.nanoTime();
      do {
        loop.nanosPerObject(graph, tracer, 1);
      } while (System.nanoTime() - start < millis * 1_000_000L);
    }
  }

  /** Takes the loops in turn, and in reverse in every second round. */
  private static List<Timing> time(List<Loop> loops, Graph graph, int rounds) {
    List<Tracer> tracers = loops.stream().map(loop -> loop.bind(graph)).toList();
    // The first cycle on a graph also writes the marks of the one before it.
    loops.getFirst().nanosPerObject(graph, tracers.getFirst(), 1);
    List<Timing> timings = new ArrayList<>();
    try (RandomLoads loads = new RandomLoads(graph.bytes())) {
      for (int round = 0; round < rounds; round++) {
        for (int turn = 0; turn < loops.size(); turn++) {
          int i = round % 2 == 0 ? turn : loops.size() - 1 - turn;
          MarkVariant variant = loops.get(i).variant();
          double nanos =
              loops.get(i).nanosPerObject(graph, tracers.get(i), LEAST_OBJECTS_PER_SAMPLE);
          timings.add(new Timing(variant.enqueue(), variant.depth(), graph.bytes(), nanos));
        }
        // Once untimed, to put its own memory in the caches.
        loads.nanosPerLoad();
        timings.add(new Timing(RANDOM_LOADS, 0, graph.bytes(), loads.nanosPerLoad()));
      }
    }
    return timings;
  }

  private static long residentHugePageBytes() {
    try {
      Matcher line =
          Pattern.compile("AnonHugePages:\\s*(\\d+) kB")
              .matcher(Files.readString(Path.of("/proc/self/smaps_rollup")));
      return line.find() ? Long.parseLong(line.group(1)) << 10 : 0;
    } catch (IOException notLinux) {
      return 0;
    }
  }
}
