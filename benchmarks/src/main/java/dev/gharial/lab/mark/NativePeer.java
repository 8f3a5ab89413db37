package dev.gharial.lab.mark;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;

/** The loops of {@code peers/mark.c}, called on the memory that our own loops mark. */
final class NativePeer implements AutoCloseable {
  static final String PREFETCHING = "c-fifo";

  private static final FunctionDescriptor LOOP =
      FunctionDescriptor.of(JAVA_LONG, ADDRESS, JAVA_INT);
  private static final long STACK_WORDS = 1 << 20;

  // The words of struct job.
  private static final int HEAP = 0;
  private static final int MARKS = 1;
  private static final int CURSORS = 2;
  private static final int STACK = 3;
  private static final int STACK_END = 4;
  private static final int ROOTS = 5;
  private static final int ROOT_COUNT = 6;
  private static final int MARKED_BYTES = 7;
  private static final int JOB_WORDS = 8;

  // What a loop returns in place of a count.
  private static final long STACK_FULL = -1;
  private static final long UNKNOWN_TYPE = -2;

  private final Arena arena = Arena.ofConfined();
  private MemorySegment stack = arena.allocate(JAVA_LONG, STACK_WORDS);
  private List<Contender> contenders = List.of();
  private String description = "";

  private NativePeer() {}

  /** Compiles and loads the loops. If that fails there are none, and the description says why. */
  static NativePeer load(List<String> command) {
    NativePeer peer = new NativePeer();
    try (NativeCompiler compiler = new NativeCompiler(command)) {
      SymbolLookup library =
          SymbolLookup.libraryLookup(
              compiler.compile("/peers/mark.c", NativeCompiler.FLAGS), peer.arena);
      peer.contenders =
          List.of(
              peer.contender("c-plain", 0, library.findOrThrow("mark_plain")),
              peer.contender(PREFETCHING, 16, library.findOrThrow("mark_fifo_16")),
              peer.contender(PREFETCHING, 32, library.findOrThrow("mark_fifo_32")));
      peer.description = compiler.version() + ", " + String.join(" ", NativeCompiler.FLAGS);
    } catch (IOException | IllegalArgumentException | NoSuchElementException e) {
      peer.contenders = List.of();
      peer.description = "not run: " + e.getMessage();
    }
    return peer;
  }

  /** As {@link #load(List)}, unless the graph has objects that the loops cannot mark. */
  static NativePeer load(List<String> command, Graph graph) {
    if (graph.isSimple() || knowsEveryObject(graph)) {
      return load(command);
    }
    NativePeer peer = new NativePeer();
    peer.description = "not run: this graph has stacks, big closures, or static or compact objects";
    return peer;
  }

  private static boolean knowsEveryObject(Graph graph) {
    boolean[] known = {true};
    graph.forEachObject(address -> known[0] &= knows(Memory.load(address)));
    return known[0];
  }

  private static boolean knows(long header) {
    ClosureType type = Header.type(header);
    return (header & Header.FIXED) == 0
        && ((header & Header.COMPLEX) == 0
            || type.isConstructor()
            || type.isPointerArray()
            || type.layout() == ClosureType.Layout.BYTES);
  }

  List<Contender> contenders() {
    return contenders;
  }

  /** The compiler and its flags, or why there are no contenders. */
  String description() {
    return description;
  }

  private Contender contender(String name, int depth, MemorySegment function) {
    MethodHandle loop = Linker.nativeLinker().downcallHandle(function, LOOP);
    return new Contender(
        name, Enqueue.EDGE, depth, MarkBitmap.BYTE, 1, false, graph -> new Call(loop, job(graph)));
  }

  private MemorySegment job(Graph graph) {
    // With sharing, nearly every edge may be waiting at once.
    long stackBytes = STACK_WORDS * Long.BYTES + (graph.mayShare() ? graph.bytes() : 0);
    if (stack.byteSize() < stackBytes) {
      stack = arena.allocate(stackBytes, Long.BYTES);
    }
    long[] roots = new long[graph.rootCount()];
    Arrays.setAll(roots, graph::root);
    long[] job = new long[JOB_WORDS];
    job[HEAP] = Memory.BASE;
    job[MARKS] = Memory.BASE + MarkBitmap.BYTE.locate(0);
    job[CURSORS] = Memory.BASE + Geometry.SNAPSHOT_CURSORS;
    job[STACK] = stack.address();
    job[STACK_END] = stack.address() + stack.byteSize();
    job[ROOTS] = arena.allocateFrom(JAVA_LONG, roots).address();
    job[ROOT_COUNT] = roots.length;
    return arena.allocateFrom(JAVA_LONG, job);
  }

  @Override
  public void close() {
    arena.close();
  }

  private record Call(MethodHandle loop, MemorySegment job) implements Tracer {
    @Override
    public long mark(int epoch) {
      long marked;
      try {
        marked = (long) loop.invokeExact(job, epoch);
      } catch (Throwable e) {
        throw new IllegalStateException("the C loop could not be called", e);
      }
      if (marked == STACK_FULL) {
        throw new IllegalStateException("the C loop's stack ran out");
      }
      if (marked == UNKNOWN_TYPE) {
        throw new IllegalStateException("the C loop met a type of object that it cannot mark");
      }
      return marked;
    }

    @Override
    public long markedBytes() {
      return job.getAtIndex(JAVA_LONG, MARKED_BYTES);
    }
  }
}
