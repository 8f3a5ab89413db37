package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/**
 * Objects in the non-moving heap, just after a snapshot. Unreachable ones may lie among them; they
 * take up room, but are never counted or marked.
 */
public final class Graph implements AutoCloseable {
  private final SegmentPool pool;
  private final long[] roots;
  private final ObjectSet reachable;
  private final boolean sharing;
  private final List<String> notes = new ArrayList<>();
  private Map<String, String> aliases = Map.of();
  private OptionalLong peerCollectionNanos = OptionalLong.empty();
  private boolean lazy;

  /** Each word that a short cut may overwrite: its address, and then what it held at first. */
  private long[] originals = {};

  /** For each bitmap, the epoch of the latest cycle; {@code UNMARKED} before the first. */
  private final int[] epochs = new int[MarkBitmap.values().length];

  Graph(SegmentPool pool, long[] roots, ObjectSet reachable, boolean sharing) {
    this.pool = pool;
    this.roots = roots;
    this.reachable = reachable;
    this.sharing = sharing;
  }

  public int rootCount() {
    return roots.length;
  }

  public long root(int index) {
    return roots[index];
  }

  /**
   * How many objects the roots lead to. A marker must mark them all, with short cuts or without.
   */
  public long objects() {
    return reachable.count();
  }

  /** The size of the objects that the roots lead to. */
  public long bytes() {
    return reachable.bytes();
  }

  /** Shows the address of each reachable object, lowest first. */
  public void forEachObject(LongConsumer action) {
    reachable.forEach(action);
  }

  /** Whether two paths may lead to one object. */
  public boolean mayShare() {
    return sharing;
  }

  /** For a real heap, what was loaded and what was left out, a line each. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  Graph withNote(String format, Object... values) {
    notes.add(String.format(Locale.ROOT, format, values));
    return this;
  }

  /** Whether it is the heap of a lazy program, which is to be marked with short cuts on. */
  public boolean isLazy() {
    return lazy;
  }

  /** Declares it lazy, and notes what {@link #restore} must put back. */
  Graph asLazy() {
    lazy = true;
    LongStream.Builder words = LongStream.builder();
    LongConsumer keep = word -> words.add(word).add(Memory.load(word));
    LongConsumer keepIfCuttable =
        slot -> {
          long ref = Memory.load(slot);
          if (is(ref, ClosureType.INDIRECTION) || is(ref, ClosureType.SELECTOR)) {
            keep.accept(slot);
          }
        };
    reachable.forEach(
        address -> {
          Closures.forEachSlot(address, keepIfCuttable);
          if (is(address, ClosureType.SELECTOR)) {
            keep.accept(address);
            keep.accept(Thunks.indirecteeSlot(address));
          }
        });
    originals = words.build().toArray();
    return this;
  }

  private static boolean is(long ref, ClosureType type) {
    return ref != Refs.NULL && Refs.tag(ref) == 0 && Header.is(Memory.load(ref), type);
  }

  /** Undoes the short cuts that a marker has made. {@link #beginCycle} does so too. */
  public void restore() {
    for (int i = 0; i < originals.length; i += 2) {
      Memory.store(originals[i], originals[i + 1]);
    }
  }

  /** An object's class in a dump, its closure type in a capture, and else its layout's name. */
  public String typeName(long address) {
    String name = InfoTables.name(Header.info(Memory.load(Refs.address(address))));
    return aliases.getOrDefault(name, name);
  }

  /** Gives the source's own names to the built-in layouts, such as those of arrays. */
  Graph withAliases(Map<String, String> names) {
    aliases = names;
    return this;
  }

  /** For a capture, how long GHC took over the collection that left this heap. */
  public OptionalLong peerCollectionNanos() {
    return peerCollectionNanos;
  }

  Graph withPeerCollection(long nanos) {
    peerCollectionNanos = OptionalLong.of(nanos);
    return this;
  }

  /** Memory for a mark stack, which is freed with the graph. */
  public ChunkSource chunks() {
    return pool.blocks();
  }

  /**
   * Returns the epoch to mark in, with every object carrying the other one, as in a heap that has
   * been through a cycle. The caller must mark the whole graph before the next call.
   */
  public int beginCycle(MarkBitmap bitmap) {
    restore();
    int index = bitmap.ordinal();
    if (epochs[index] == MarkBitmap.UNMARKED) {
      reachable.forEach(address -> bitmap.set(address, MarkBitmap.FIRST_EPOCH));
      epochs[index] = MarkBitmap.FIRST_EPOCH;
    }
    epochs[index] = MarkBitmap.otherEpoch(epochs[index]);
    return epochs[index];
  }

  /** How many of the reachable objects carry this epoch. */
  public long countMarked(MarkBitmap bitmap, int epoch) {
    long[] marked = {0};
    reachable.forEach(address -> marked[0] += bitmap.get(address) == epoch ? 1 : 0);
    return marked[0];
  }

  @Override
  public void close() {
    pool.close();
  }
}
