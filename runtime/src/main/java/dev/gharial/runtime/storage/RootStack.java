package dev.gharial.runtime.storage;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Roots;

/** A growing stack of root slots in native memory, addressed by index. */
public final class RootStack extends Padded implements Roots {
  /** The most slots that one stack holds. */
  public static final int MAX_SLOTS = 1 << 26;

  private final BlockAllocator blocks;
  private long base;
  private int capacity;
  private int size;

  public RootStack(BlockAllocator blocks) {
    this.blocks = blocks;
  }

  public int size() {
    return size;
  }

  public int push(long ref) {
    int index = size;
    if (index == capacity) {
      grow();
    }
    Memory.store(base + (long) index * WORD_BYTES, ref);
    size = index + 1;
    return index;
  }

  public long pop() {
    long ref = get(size - 1);
    size--;
    return ref;
  }

  public long get(int index) {
    return Memory.load(slot(index));
  }

  public void set(int index, long ref) {
    Memory.store(slot(index), ref);
  }

  /** Drops every slot from {@code index} on. */
  public void truncate(int index) {
    if (index < 0 || index > size) {
      throw noSuchRoot(index);
    }
    size = index;
  }

  private long slot(int index) {
    if (Integer.compareUnsigned(index, size) >= 0) {
      throw noSuchRoot(index);
    }
    return base + (long) index * WORD_BYTES;
  }

  private IndexOutOfBoundsException noSuchRoot(int index) {
    return new IndexOutOfBoundsException("no root " + index + ": the root stack holds " + size);
  }

  private void grow() {
    if (capacity == MAX_SLOTS) {
      throw new IllegalStateException("the root stack is full at " + MAX_SLOTS + " roots");
    }
    long bytes = Math.max(2L * capacity * WORD_BYTES, Geometry.BLOCK_BYTES);
    long larger = blocks.allocateMetadata((int) Geometry.blocksFor(bytes));
    if (base != 0) {
      Memory.copy(base, larger, (long) size * WORD_BYTES);
      blocks.freeMetadata(base);
    }
    base = larger;
    capacity = (int) (bytes / WORD_BYTES);
  }

  @Override
  public void forEachRoot(SlotVisitor visitor) {
    visitor.visit(base, base + (long) size * WORD_BYTES);
  }
}
