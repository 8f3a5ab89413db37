package dev.gharial.lab.jmh;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.mark.CLibrary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.runner.IterationType;

/**
 * Sides that take short turns on the same memory, so that the machine's drift hits all alike. An
 * invocation of the benchmark is a round, in which each has one turn. A side's figure for an
 * iteration is its median turn.
 *
 * <p>Sides with one name are rivals, such as the C twins of a kernel. The fastest gives the figure,
 * and one that has clearly lost an iteration takes no more turns.
 *
 * <p>A turn lasts 5 ms, or one trial if that is longer. Restoring the input and checking the
 * outcome are off the clock. The first trial of a turn is not counted if others follow, since it
 * finds the caches as another side left them. Turns cancel neither what the JIT compiler made of a
 * loop in this JVM, nor a busy neighbour on the same core, so one fork is one observation.
 *
 * <p>To compare anything else, extend this class and add a side for each contender, as {@link
 * LimitsBenchmark} does.
 */
@State(Scope.Thread)
public abstract class Turns {
  static final String JAVA = "java";
  static final String C = "c";
  static final String PER_OBJECT = "ns/object";

  private static final long TURN_NANOS = 5_000_000;

  /** Long turns give each side's code time to be compiled, however many sides there are. */
  private static final long WARM_UP_TURN_NANOS = 200_000_000;

  private static final double CLEAR_LOSS = 1.25;

  final List<Side> sides = new ArrayList<>();

  /** The size of the graph, if there is one. */
  long graphObjects;

  private final Deque<AutoCloseable> owned = new ArrayDeque<>();
  private long turnNanos;
  private long start;
  private long end;

  /** No side is the first to be compiled in every fork. */
  private int round = ThreadLocalRandom.current().nextInt(1 << 16);

  /** Makes the memory, and {@link #add adds} the sides. */
  abstract void addSides();

  final void add(String name, String unit, Side.Trial trial) {
    sides.add(new Side(name, unit, trial));
  }

  /** Has something closed at the end, before what was owned earlier. */
  final <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  final CLibrary compile(String name) {
    CLibrary library = own(new CLibrary(name));
    remark("compiler: " + library.description());
    return library;
  }

  final Graph load(String nameOrFile, int objects) {
    Graph graph = own(Graphs.load(nameOrFile, objects, line -> {}));
    graph.notes().forEach(note -> remark("note: " + note));
    graphObjects = graph.objects();
    if (graphObjects == 0) {
      throw new IllegalArgumentException(nameOrFile + " has no reachable objects");
    }
    return graph;
  }

  /** JMH has begun a line of its own by now. */
  static void remark(String line) {
    System.out.println(System.lineSeparator() + line);
  }

  @Setup
  public final void open() {
    addSides();
    runEach(false);
  }

  @Setup(Level.Iteration)
  public final void beginIteration(IterationParams iteration) {
    long length = iteration.getTime().convertTo(TimeUnit.NANOSECONDS);
    boolean warmUp = iteration.getType() == IterationType.WARMUP;
    turnNanos = Math.min(warmUp ? WARM_UP_TURN_NANOS : TURN_NANOS, length / 4);
    if (start != 0) {
      sides.removeAll(sides.stream().filter(this::hasClearlyLost).toList());
    }
    sides.forEach(side -> side.turns.clear());
    Sides.watch(this);
    start = 0;
  }

  private boolean hasClearlyLost(Side side) {
    return side.spread().min() > CLEAR_LOSS * nanos(side.name);
  }

  /** Every other round runs backwards, and each pair of rounds starts one side further on. */
  final void round() {
    if (start == 0) {
      start = System.nanoTime();
    }
    int count = sides.size();
    for (int turn = 0; turn < count; turn++) {
      int place = round % 2 == 0 ? turn : count - 1 - turn;
      sides.get((round / 2 + place) % count).takeTurn(turnNanos);
    }
    round++;
    end = System.nanoTime();
  }

  /** The figure of the current iteration for the sides of this name. */
  final double nanos(String name) {
    return sides.stream()
        .filter(side -> side.name.equals(name))
        .mapToDouble(side -> side.spread().median())
        .min()
        .orElseThrow();
  }

  /**
   * The units that a side would have done with the whole iteration to itself. JMH sums a counter of
   * events over the iterations, but divides each iteration's time by a counter of operations. So
   * this count comes out as the side's {@link #nanos}, and is averaged as a score is.
   */
  final double operations(String name) {
    return (end - start) / nanos(name);
  }

  /** Checks each side thoroughly, now that its code is compiled. */
  @TearDown
  public final void close() throws Exception {
    try {
      runEach(true);
    } finally {
      while (!owned.isEmpty()) {
        owned.pop().close();
      }
    }
  }

  private void runEach(boolean thorough) {
    for (int i = 0; i < sides.size(); i++) {
      sides.get((round + i) % sides.size()).trial.run(thorough);
    }
  }
}
