package dev.gharial.kernels.mark;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;

/**
 * The marks of the non-moving heap: one for each granule, in a side table, so that a mark's address
 * follows from the object's with no load and can be prefetched with it.
 *
 * <p>A mark is {@link #UNMARKED}, or the epoch of the last cycle that reached the object. The two
 * epochs alternate, so nothing is cleared before a cycle. Marks are zero outside the non-moving
 * heap.
 */
public enum MarkBitmap {
  /** A byte for each mark. Threads never disturb each other's marks, so plain stores do. */
  BYTE(Geometry.BYTE_MARKS, Geometry.GRANULE_SHIFT, 0x0101_0101_0101_0101L) {
    @Override
    public int get(long address) {
      return Memory.loadByte(byteOf(address));
    }

    @Override
    public boolean claim(long address, int mark) {
      Memory.storeByte(byteOf(address), (byte) mark);
      return true;
    }

    @Override
    public void set(long address, int mark) {
      claim(address, mark);
    }
  },

  /**
   * Two bits for each mark, since one cannot tell "free" from "not yet marked in this cycle",
   * written with compare-and-swap.
   */
  ATOMIC(Geometry.PACKED_MARKS, Geometry.PACKED_MARK_SHIFT, 0x5555_5555_5555_5555L) {
    @Override
    public int get(long address) {
      return (int) (Memory.load(wordOf(address)) >>> bitOf(address) & PACKED_MASK);
    }

    @Override
    public boolean claim(long address, int mark) {
      long word = wordOf(address);
      long marks = Memory.load(word);
      while (true) {
        long updated = with(marks, address, mark);
        if (updated == marks) {
          return false;
        }
        // Pairs with the same update by other markers of the 31 neighbouring marks.
        long seen = Memory.compareAndExchange(word, marks, updated);
        if (seen == marks) {
          return true;
        }
        marks = seen;
      }
    }

    @Override
    public void set(long address, int mark) {
      Memory.store(wordOf(address), with(Memory.load(wordOf(address)), address, mark));
    }
  };

  public static final int UNMARKED = 0;
  public static final int FIRST_EPOCH = 1;

  /** Not yet marked, and a weak pointer waits for it to be. None is left when the sweep begins. */
  public static final int WATCHED = 3;

  private static final long PACKED_MASK = 3;

  private final long table;
  private final int shift;
  private final long lowBits;

  MarkBitmap(long table, int shift, long lowBits) {
    this.table = table;
    this.shift = shift;
    this.lowBits = lowBits;
  }

  private static long byteOf(long address) {
    return Geometry.BYTE_MARKS + (Refs.address(address) >>> Geometry.GRANULE_SHIFT);
  }

  private static long wordOf(long address) {
    return Geometry.PACKED_MARKS
        + (Refs.address(address) >>> Geometry.PACKED_MARK_SHIFT & -Memory.WORD_BYTES);
  }

  private static int bitOf(long address) {
    return (int) (address >>> Geometry.GRANULE_SHIFT) * 2 & Long.SIZE - 1;
  }

  private static long with(long marks, long address, int mark) {
    return marks & ~(PACKED_MASK << bitOf(address)) | (long) mark << bitOf(address);
  }

  public static int otherEpoch(int epoch) {
    return epoch ^ 3;
  }

  public abstract int get(long address);

  /**
   * Sets a mark, and returns whether the caller is the one to have changed it. With a byte for each
   * mark, racing callers may all be told so, and then scan the object twice, which is harmless.
   */
  public abstract boolean claim(long address, int mark);

  /** Sets a mark that no other thread is writing, nor the marks that share its byte. */
  public abstract void set(long address, int mark);

  /** The address of the byte that holds a mark. */
  public final long locate(long address) {
    return table + (address >>> shift);
  }

  /** Starts to load the objects that a run of slots refers to, and their marks. */
  final void prefetch(long firstSlot, long lastSlot) {
    Prefetch.each(firstSlot, lastSlot, table, shift);
  }

  /** As {@link #prefetch}, for the marks alone. */
  final void prefetchMarks(long firstSlot, long lastSlot) {
    Prefetch.entries(firstSlot, lastSlot, table, shift);
  }

  /** The bytes of bitmap that describe this many bytes of heap. */
  public final long bytesFor(long heapBytes) {
    return heapBytes >>> shift;
  }

  /** A word of the bitmap with the low bit of each mark set. */
  public final long lowBits() {
    return lowBits;
  }

  /**
   * Whether an object of the non-moving heap survives the cycle whose marking has just ended.
   *
   * <p>Below the snapshot cursor it must have been marked. At or above it, a cell with no mark was
   * allocated since the snapshot, while one with the old epoch was there all along and is dead.
   */
  public final boolean survives(long address, int epoch) {
    int mark = get(address);
    return mark == epoch || (mark == UNMARKED && address >= SnapshotCursors.of(address));
  }
}
