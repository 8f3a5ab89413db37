package dev.gharial.lab.mark;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Spread;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Times the default mark loop with each bitmap: on one thread, and on two with and without
 * contention.
 */
public final class BitmapProbe {
  /** So few objects that both threads keep writing the same few cache lines of the bitmap. */
  private static final int CONTENDED_OBJECTS = 1 << 16;

  private static final int ROUNDS = 7;

  /** A sample marks at least this many objects, so that a small graph is marked many times. */
  private static final long SAMPLE_OBJECTS = 1 << 22;

  /** The time of one bitmap in one setting. */
  public record Timing(String setting, String bitmap, Spread nsPerObject) {}

  private BitmapProbe() {}

  /** Takes the file to write, the graph, and its size. */
  public static void main(String[] arguments) {
    Consumer<String> progress = System.err::println;
    try (Graph graph = Graphs.load(arguments[1], Integer.parseInt(arguments[2]), progress)) {
      JsonFiles.write(Path.of(arguments[0]), measure(graph, ROUNDS, SAMPLE_OBJECTS));
    }
  }

  static List<Timing> measure(Graph graph, int rounds, long sampleObjects) {
    List<Timing> timings = new ArrayList<>(measure("one thread", 1, graph, rounds, sampleObjects));
    timings.addAll(measure("two threads", 2, graph, rounds, sampleObjects));
    try (Graph small = GraphKind.SHUFFLED_TREE.build(CONTENDED_OBJECTS)) {
      timings.addAll(measure("one thread on a small tree", 1, small, rounds, sampleObjects));
      timings.addAll(measure("two contending on a small tree", 2, small, rounds, sampleObjects));
    }
    return timings;
  }

  private static List<Timing> measure(
      String setting, int threads, Graph graph, int rounds, long sampleObjects) {
    List<Contender> sides = Contender.parallel(threads);
    List<Tracer> tracers = sides.stream().map(side -> side.bind().apply(graph)).toList();
    double[][] samples = new double[sides.size()][rounds];
    try {
      // The two rounds before the first are for the compiler.
      for (int round = -2; round < rounds; round++) {
        for (int turn = 0; turn < sides.size(); turn++) {
          int i = round % 2 == 0 ? turn : sides.size() - 1 - turn;
          long marks = Math.ceilDiv(sampleObjects, graph.objects());
          long nanos =
              LongStream.range(0, marks)
                  .map(ignored -> sides.get(i).time(graph, tracers.get(i)))
                  .sum();
          samples[i][Math.max(round, 0)] = (double) nanos / (marks * graph.objects());
        }
      }
    } finally {
      tracers.forEach(Tracer::release);
    }
    return IntStream.range(0, sides.size())
        .mapToObj(
            i -> new Timing(setting, Contender.spell(sides.get(i).bitmap()), Spread.of(samples[i])))
        .toList();
  }
}
