package dev.gharial.runtime.storage;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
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
  private long top;
  private long limit;

  public RootStack(BlockAllocator blocks) {
    this.blocks = blocks;
  }

  public int size() {
    return (int) (top - base >>> 3);
  }

  public int push(long ref) {
    if (top == limit) {
      grow();
    }
    int index = size();
    long slot = top;
    top = slot + WORD_BYTES;
    Memory.store(Refs.address(slot), ref);
    return index;
  }

  public long pop() {
    if (top == base) {
      throw noSuchRoot(-1);
    }
    long slot = top - WORD_BYTES;
    top = slot;
    return Memory.load(Refs.address(slot));
  }

  public long get(int index) {
    return Memory.load(slot(index));
  }

  public void set(int index, long ref) {
    Memory.store(slot(index), ref);
  }

  /** Drops every slot from {@code index} on. */
  public void truncate(int index) {
    if (index != size()) {
      top = slot(index);
    }
  }

  /** The address of slot 0, until the next push. */
  public long firstSlot() {
    return base;
  }

  private long slot(int index) {
    long slot = base + Integer.toUnsignedLong(index) * WORD_BYTES;
    if (slot >= top) {
      throw noSuchRoot(index);
    }
    return Refs.address(slot);
  }

  private IndexOutOfBoundsException noSuchRoot(int index) {
    return new IndexOutOfBoundsException("no root " + index + ": the root stack holds " + size());
  }

  private void grow() {
    if (size() == MAX_SLOTS) {
      throw new IllegalStateException("the root stack is full at " + MAX_SLOTS + " roots");
    }
    long used = top - base;
    long bytes = Math.max(2 * used, Geometry.BLOCK_BYTES);
    long larger = blocks.allocateMetadata((int) Geometry.blocksFor(bytes));
    if (base != 0) {
      Memory.copy(base, larger, used);
      blocks.freeMetadata(base);
    }
    base = larger;
    top = larger + used;
    limit = larger + bytes;
  }

  /** Allocates the first block now, so that the first push does not. */
  RootStack withRoom() {
    grow();
    return this;
  }

  /** Forgets the stack's memory as the heap closes, so that a later push cannot write to it. */
  void abandon() {
    base = 0;
    top = 0;
    limit = 0;
  }

  @Override
  public void forEachRoot(SlotVisitor visitor) {
    visitor.visit(base, top);
  }
}
