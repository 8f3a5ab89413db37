package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.capture.HeapFile;
import dev.gharial.lab.capture.HeapFile.Closure;
import dev.gharial.lab.graphs.GraphBuilder.Shape;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A GHC program's heap, rebuilt in the non-moving heap from Gharial's own closure types. The file
 * is read twice: to place each object in the order of GHC's addresses, and then for the pointers.
 * That keeps two words per object.
 *
 * <p>Constructors, functions, partial applications, arrays and selectors keep their types. {@code
 * AP} and {@code AP_STACK} become thunks, {@code IND_STATIC} and an evaluated {@code BLACKHOLE}
 * indirections, and a compact region one byte array. Threads, stacks, weak pointers, variables and
 * the rest become plain objects with the same size and pointers, all of them strong. Static objects
 * count as ordinary ones.
 *
 * <p>A reference table takes a pointer field and a selector takes four words, so those objects can
 * be a word longer than in GHC. Each size class has its own segments, which parts neighbours of
 * different sizes. The markers' short cuts are undone before each cycle, so that all cycles do the
 * same work.
 */
final class CapturedHeap {
  /** GHC's names for the layouts that are built in, and so have names of their own. */
  private static final Map<String, String> ALIASES =
      Map.of(
          "Indirection", "IND",
          "Blackhole", "BLACKHOLE",
          "Selector", "THUNK_SELECTOR",
          "Bytes", "ARR_WORDS",
          "Array", "MUT_ARR_PTRS",
          "FrozenArray", "MUT_ARR_PTRS_FROZEN",
          "SmallArray", "SMALL_MUT_ARR_PTRS",
          "FrozenSmallArray", "SMALL_MUT_ARR_PTRS_FROZEN");

  private final HeapFile file;
  private final GraphBuilder builder;
  private final List<String> names;
  private final List<ClosureType> types;
  private final long[] addresses;
  private final long[] refs;

  /** For each selector, the field that it selects. */
  private final Map<Long, Integer> selections = new HashMap<>();

  private long edges;
  private long statics;
  private long thunks;

  private CapturedHeap(HeapFile file, GraphBuilder builder) {
    this.file = file;
    this.builder = builder;
    names = file.summary().types().stream().map(n -> n.replaceAll("_(CLEAN|DIRTY)$", "")).toList();
    types = names.stream().map(CapturedHeap::counterpart).toList();
    addresses = new long[file.summary().objects()];
    refs = new long[addresses.length];
  }

  static Graph load(Path path) {
    HeapFile file = new HeapFile(path);
    return GraphBuilder.build(builder -> new CapturedHeap(file, builder).build());
  }

  /**
   * Threads, stacks, weak pointers and the like are plain holders of pointers, as variables are.
   */
  private static ClosureType counterpart(String name) {
    return switch (name.replaceAll("_(\\d_\\d|STATIC|NOCAF)$", "")) {
      case "CONSTR" -> ClosureType.CONSTRUCTOR;
      case "FUN" -> ClosureType.FUNCTION;
      case "THUNK_SELECTOR" -> ClosureType.SELECTOR;
      case "IND", "BLACKHOLE" -> ClosureType.INDIRECTION;
      case "THUNK", "AP", "AP_STACK" -> ClosureType.THUNK;
      case "PAP" -> ClosureType.PAP;
      case "ARR_WORDS", "COMPACT_NFDATA" -> ClosureType.BYTES;
      case "MUT_ARR_PTRS" -> ClosureType.ARRAY;
      case "MUT_ARR_PTRS_FROZEN" -> ClosureType.FROZEN_ARRAY;
      case "SMALL_MUT_ARR_PTRS" -> ClosureType.SMALL_ARRAY;
      case "SMALL_MUT_ARR_PTRS_FROZEN" -> ClosureType.FROZEN_SMALL_ARRAY;
      default -> ClosureType.VARIABLE;
    };
  }

  private Graph build() {
    file.forEach(
        closure -> {
          addresses[closure.index] = closure.address;
          refs[closure.index] = place(closure);
          statics += closure.isStatic ? 1 : 0;
          edges += closure.pointers;
        });
    file.forEach(this::link);
    selections.forEach(CapturedHeap::aim);
    long[] roots = Arrays.stream(file.roots()).map(this::refOf).toArray();
    if (roots.length == 0) {
      throw file.damaged("it has no roots");
    }
    HeapFile.Summary summary = file.summary();
    Graph graph = builder.finish(roots);
    return graph
        .asLazy()
        .withAliases(ALIASES)
        .withPeerCollection(summary.nanos())
        .withNote(
            "loaded: %d objects of %d bytes, %d edges, %d roots; %d are thunks and %d static",
            graph.objects(), graph.bytes(), edges, roots.length, thunks, statics)
        .withNote(
            "captured: GHC %s took %.1f ms over its %d live bytes, with %d thread(s)",
            summary.ghc(), summary.nanos() / 1e6, summary.liveBytes(), summary.threads());
  }

  private long place(Closure closure) {
    ClosureType type = types.get(closure.type);
    int pointers = closure.pointers;
    if ((type == ClosureType.SELECTOR || type == ClosureType.INDIRECTION) && pointers != 1) {
      throw file.damaged("a selector or an indirection has " + pointers + " pointers");
    }
    thunks += type == ClosureType.THUNK || type == ClosureType.SELECTOR ? 1 : 0;
    return switch (type) {
      case BYTES -> builder.byteArray((long) Math.max(0, closure.words - 2) * Memory.WORD_BYTES);
      case ARRAY -> builder.pointerArray(PointerArrays.ARRAY, pointers);
      case FROZEN_ARRAY -> builder.pointerArray(PointerArrays.FROZEN_ARRAY, pointers);
      case SMALL_ARRAY, FROZEN_SMALL_ARRAY -> {
        long header = PointerArrays.headerFor(PointerArrays.SMALL_ARRAY, pointers);
        boolean frozen = type == ClosureType.FROZEN_SMALL_ARRAY;
        yield builder.pointerArray(PointerArrays.withFrozen(header, frozen), pointers);
      }
      case SELECTOR -> builder.constructor(Thunks.SELECTOR);
      case INDIRECTION ->
          builder.constructor(closure.detail == 0 ? Thunks.INDIRECTION : Thunks.BLACKHOLE);
      default -> {
        // A reference table takes a field here, so the object may be a word longer than GHC's.
        int slots = type == ClosureType.THUNK ? 1 + pointers : pointers;
        int number = Math.clamp(closure.detail - 1L, 0, Refs.TAG_MASK - 1);
        int words = Math.max(0, closure.words - 1 - slots);
        Shape shape = new Shape(names.get(closure.type), type, number, slots, words);
        yield builder.constructor(shape.header());
      }
    };
  }

  private void link(Closure closure) {
    long object = refs[closure.index];
    ClosureType type = types.get(closure.type);
    long slot = GraphBuilder.firstSlot(object);
    if (type == ClosureType.THUNK || type == ClosureType.SELECTOR) {
      Memory.store(Thunks.indirecteeSlot(object), Refs.NULL);
      slot += Memory.WORD_BYTES;
    }
    if (type == ClosureType.SELECTOR) {
      selections.put(object, closure.detail);
    }
    for (int i = 0; i < closure.pointers; i++, slot += Memory.WORD_BYTES) {
      Memory.store(slot, refOf(closure.nextPointer()));
    }
  }

  /**
   * GHC's selector takes a field of whatever it finds, while Gharial's names the constructor. One
   * whose selectee is not yet a constructor names none, and stays as it is.
   */
  private static void aim(long selector, int field) {
    long selectee = Memory.load(Refs.field(selector, Thunks.SELECTEE));
    for (int steps = 0; steps < Byte.MAX_VALUE && is(selectee, ClosureType.INDIRECTION); steps++) {
      selectee = Memory.load(Thunks.indirecteeSlot(selectee));
    }
    long header = Memory.load(Refs.address(selectee));
    boolean ready =
        is(selectee, ClosureType.CONSTRUCTOR)
            && field < Math.min(InfoTables.layout(Header.info(header)), InfoTables.MAX_FIELDS);
    Memory.store(
        Refs.field(selector, Thunks.SELECTION), ready ? Thunks.selection(header, field, 0) : 0);
  }

  private static boolean is(long ref, ClosureType type) {
    return Header.is(Memory.load(Refs.address(ref)), type);
  }

  /** Every reference carries its object's tag here, though GHC may have left it off. */
  private long refOf(long pointer) {
    int index = Arrays.binarySearch(addresses, pointer & ~Refs.TAG_MASK);
    if (index < 0) {
      throw file.damaged("a pointer leads to no object");
    }
    return refs[index];
  }
}
