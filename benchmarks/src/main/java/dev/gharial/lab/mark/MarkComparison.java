package dev.gharial.lab.mark;

import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.results.Spread;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Times every mark loop on one graph, taking turns, so that the machine's drift hits all alike. */
public final class MarkComparison {
  public static final int MAX_ROUNDS = 1000;
  public static final int MAX_THREADS = 64;

  /** Enough to deepen the mark stack past a chunk, so that no branch is first taken when timed. */
  private static final int WARM_UP_OBJECTS = 1 << 18;

  /** The compiler works in the background, so a second pass finishes what the first has queued. */
  private static final int WARM_UP_PASSES = 2;

  /** A sample lasts at least the warm-up divided by this: a small graph is marked many times. */
  private static final int SAMPLES_PER_WARM_UP = 25;

  private final Duration warmUp;
  private final List<String> compiler;
  private final Consumer<String> progress;

  /** Makes a comparison that uses the C compiler named by {@code CC}, or else {@code cc}. */
  public MarkComparison(Consumer<String> progress) {
    this(Duration.ofMillis(500), NativeCompiler.command(System.getenv("CC")), progress);
  }

  /** Makes a comparison that warms each variant up for this long. */
  public MarkComparison(Duration warmUp, List<String> compiler, Consumer<String> progress) {
    this.warmUp = warmUp;
    this.compiler = compiler;
    this.progress = progress;
  }

  /**
   * Builds or {@link Graphs#load loads} a graph and times each variant on it {@code rounds} times.
   *
   * @param threads if more than 1, the default loop also runs on this many
   * @throws IllegalStateException if a variant marks more or less than the graph
   */
  public MarkResult run(String nameOrFile, int objects, int rounds, int threads) {
    return compare(nameOrFile, objects, rounds, threads, contender -> true);
  }

  /** As {@link #run}, with only the default loop and C with prefetch. */
  public MarkResult runDefaultAgainstC(String nameOrFile, int objects, int rounds) {
    return compare(
        nameOrFile,
        objects,
        rounds,
        1,
        each -> each.isDefault() || each.loop().equals(NativePeer.PREFETCHING));
  }

  private MarkResult compare(
      String nameOrFile, int objects, int rounds, int threads, Predicate<Contender> chosen) {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new IllegalArgumentException(
          "--threads must be from 1 to " + MAX_THREADS + ", not " + threads);
    }
    if (rounds < 1 || rounds > MAX_ROUNDS) {
      throw new IllegalArgumentException(
          "--rounds must be from 1 to " + MAX_ROUNDS + ", not " + rounds);
    }
    try (Graph graph = Graphs.load(nameOrFile, objects, progress);
        NativePeer peer = NativePeer.load(compiler, graph)) {
      List<Contender> contenders = new ArrayList<>(Contender.kernels());
      if (threads > 1) {
        contenders.addAll(Contender.parallel(threads));
      }
      contenders.addAll(peer.contenders());
      contenders.removeIf(chosen.negate());
      progress.accept("warming up");
      if (GraphKind.labels().contains(nameOrFile)) {
        try (Graph small = GraphKind.named(nameOrFile).build(Math.min(objects, WARM_UP_OBJECTS))) {
          warm(contenders, small);
        }
      } else {
        warm(contenders, graph);
      }
      return new MarkResult(
          MarkResult.FORMAT_VERSION,
          Graphs.label(nameOrFile),
          graph.objects(),
          rounds,
          Prefetch.AVAILABLE
              ? "the processor's instruction in fifo, ordinary loads in batch"
              : "ordinary loads in batch; fifo needs the instruction of x86-64 Linux",
          measure(contenders, graph, rounds),
          peer.description(),
          graph.notes());
    }
  }

  private void warm(List<Contender> contenders, Graph graph) {
    for (int pass = 0; pass < WARM_UP_PASSES; pass++) {
      for (Contender contender : contenders) {
        Tracer tracer = contender.bind().apply(graph);
        try {
          sample(contender, graph, tracer, warmUp.dividedBy(WARM_UP_PASSES));
        } finally {
          tracer.release();
        }
      }
    }
  }

  /** Marks the graph until {@code least} has passed, and returns the nanoseconds per object. */
  static double sample(Contender contender, Graph graph, Tracer tracer, Duration least) {
    long end = System.nanoTime() + least.toNanos();
    long nanos = 0;
    long objects = 0;
    do {
      nanos += contender.time(graph, tracer);
      objects += graph.objects();
    } while (System.nanoTime() - end < 0);
    return (double) nanos / objects;
  }

  private List<MarkResult.Variant> measure(List<Contender> contenders, Graph graph, int rounds) {
    List<Tracer> tracers = contenders.stream().map(each -> each.bind().apply(graph)).toList();
    Duration least = warmUp.dividedBy(SAMPLES_PER_WARM_UP);
    int count = contenders.size();
    double[][] nsPerObject = new double[count][rounds];
    try {
      for (int round = 0; round < rounds; round++) {
        progress.accept("round " + (round + 1) + " of " + rounds);
        for (int turn = 0; turn < count; turn++) {
          int i = round % 2 == 0 ? turn : count - 1 - turn;
          nsPerObject[i][round] = sample(contenders.get(i), graph, tracers.get(i), least);
        }
      }
    } finally {
      tracers.forEach(Tracer::release);
    }
    List<MarkResult.Variant> variants = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      variants.add(contenders.get(i).result(Spread.of(nsPerObject[i])));
    }
    return variants;
  }
}
