package dev.gharial.lab.mark;

import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.report.Spread;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Times every mark loop on one graph, taking turns, so that the machine's drift hits all alike. */
public final class MarkComparison {
  public static final int MAX_ROUNDS = 1000;
  public static final int MAX_THREADS = 64;

  /** Enough to deepen the mark stack past a chunk, so that no branch is first taken when timed. */
  private static final int WARM_UP_OBJECTS = 1 << 18;

  /** The compiler works in the background, so a second pass finishes what the first has queued. */
  private static final int WARM_UP_PASSES = 2;

  private final Duration warmUp;
  private final List<String> compiler;
  private final Consumer<String> progress;

  /** Makes a comparison that uses the C compiler named by {@code CC}, or else {@code cc}. */
  public MarkComparison(Consumer<String> progress) {
    this(Duration.ofMillis(500), NativeCompiler.command(System.getenv("CC")), progress);
  }

  MarkComparison(Duration warmUp, List<String> compiler, Consumer<String> progress) {
    this.warmUp = warmUp;
    this.compiler = compiler;
    this.progress = progress;
  }

  /**
   * Builds a graph and marks it {@code rounds} times with each variant.
   *
   * @param threads if more than 1, the default loop also runs on this many
   * @throws IllegalStateException if a variant marks more or less than the graph
   */
  public MarkResult run(GraphKind kind, int objects, int rounds, int threads) {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new IllegalArgumentException(
          "--threads must be from 1 to " + MAX_THREADS + ", not " + threads);
    }
    if (rounds < 1 || rounds > MAX_ROUNDS) {
      throw new IllegalArgumentException(
          "--rounds must be from 1 to " + MAX_ROUNDS + ", not " + rounds);
    }
    try (Graph graph = kind.build(objects);
        NativePeer peer = NativePeer.load(compiler)) {
      List<Contender> contenders = new ArrayList<>(Contender.kernels());
      if (threads > 1) {
        contenders.addAll(Contender.parallel(threads));
      }
      contenders.addAll(peer.contenders());
      progress.accept("warming up");
      warm(contenders, kind, Math.min(objects, WARM_UP_OBJECTS));
      return new MarkResult(
          MarkResult.FORMAT_VERSION,
          kind.label(),
          graph.objects(),
          rounds,
          Prefetch.AVAILABLE
              ? "the processor's instruction in fifo, ordinary loads in batch"
              : "ordinary loads in batch; fifo needs the instruction of x86-64 Linux",
          measure(contenders, graph, rounds),
          peer.description());
    }
  }

  private void warm(List<Contender> contenders, GraphKind kind, int objects) {
    try (Graph small = kind.build(objects)) {
      for (int pass = 0; pass < WARM_UP_PASSES; pass++) {
        for (Contender contender : contenders) {
          Tracer tracer = contender.bind().apply(small);
          long start = System.nanoTime();
          try {
            do {
              contender.time(small, tracer);
            } while (System.nanoTime() - start < warmUp.toNanos() / WARM_UP_PASSES);
          } finally {
            tracer.release();
          }
        }
      }
    }
  }

  private List<MarkResult.Variant> measure(List<Contender> contenders, Graph graph, int rounds) {
    List<Tracer> tracers = contenders.stream().map(each -> each.bind().apply(graph)).toList();
    int count = contenders.size();
    double[][] nsPerObject = new double[count][rounds];
    try {
      for (int round = 0; round < rounds; round++) {
        progress.accept("round " + (round + 1) + " of " + rounds);
        for (int turn = 0; turn < count; turn++) {
          int i = round % 2 == 0 ? turn : count - 1 - turn;
          nsPerObject[i][round] =
              (double) contenders.get(i).time(graph, tracers.get(i)) / graph.objects();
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
