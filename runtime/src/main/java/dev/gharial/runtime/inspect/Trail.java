package dev.gharial.runtime.inspect;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a search has met, in order, each with the one that led to it. It takes a word
 * for each and a bit for each word of heap, outside both the Java heap and the one being searched.
 */
final class Trail implements AutoCloseable {
  private static final int WORD_SHIFT = 3;
  private static final int PARENT_SHIFT = Memory.ADDRESS_BITS - WORD_SHIFT;

  /** The parent of a root, and one more than the last index. */
  static final int NO_PARENT = (1 << Long.SIZE - PARENT_SHIFT) - 1;

  private static final int PAGE_ENTRIES = 1 << 15;
  private static final long MEGABLOCK_WORDS = Geometry.MEGABLOCK_BYTES >>> WORD_SHIFT;

  private final Arena arena = Arena.ofConfined();
  private final List<MemorySegment> pages = new ArrayList<>();
  private final @Nullable MemorySegment[] seen =
      new MemorySegment[(int) (Memory.BYTES / Geometry.MEGABLOCK_BYTES)];
  private int size;

  /** Adds an object unless it has been met, and returns whether it did. */
  boolean add(long address, int parent) {
    if (!markSeen(address >>> WORD_SHIFT)) {
      return false;
    }
    if (size == NO_PARENT) {
      throw new IllegalStateException("a search visits at most " + NO_PARENT + " objects");
    }
    if (size % PAGE_ENTRIES == 0) {
      pages.add(arena.allocate(JAVA_LONG, PAGE_ENTRIES));
    }
    long entry = (long) parent << PARENT_SHIFT | address >>> WORD_SHIFT;
    pages.getLast().setAtIndex(JAVA_LONG, size++ % PAGE_ENTRIES, entry);
    return true;
  }

  private boolean markSeen(long word) {
    int megablock = (int) (word / MEGABLOCK_WORDS);
    MemorySegment bits = seen[megablock];
    if (bits == null) {
      bits = arena.allocate(JAVA_LONG, MEGABLOCK_WORDS / Long.SIZE);
      seen[megablock] = bits;
    }
    long index = word % MEGABLOCK_WORDS / Long.SIZE;
    long before = bits.getAtIndex(JAVA_LONG, index);
    long after = before | 1L << word % Long.SIZE;
    bits.setAtIndex(JAVA_LONG, index, after);
    return after != before;
  }

  int size() {
    return size;
  }

  long address(int index) {
    return (entry(index) & (1L << PARENT_SHIFT) - 1) << WORD_SHIFT;
  }

  int parent(int index) {
    return (int) (entry(index) >>> PARENT_SHIFT);
  }

  private long entry(int index) {
    return pages.get(index / PAGE_ENTRIES).getAtIndex(JAVA_LONG, index % PAGE_ENTRIES);
  }

  @Override
  public void close() {
    arena.close();
  }
}
