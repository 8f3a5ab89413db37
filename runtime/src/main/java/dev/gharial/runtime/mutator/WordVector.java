package dev.gharial.runtime.mutator;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.tracing.Roots;
import java.util.Objects;

/**
 * A growing vector of words in native memory. One of a {@link RootSet} is scanned whole in every
 * pause, so it must stay short.
 */
public final class WordVector implements Roots {
  private final BlockAllocator blocks;
  private long base;
  private int size;
  private int capacity;

  public WordVector(BlockAllocator blocks) {
    this.blocks = blocks;
  }

  public void push(long word) {
    if (size == capacity) {
      grow();
    }
    set(size++, word);
  }

  public long pop() {
    long word = get(size - 1);
    size--;
    return word;
  }

  public long get(int index) {
    return Memory.load(slot(index));
  }

  public void set(int index, long word) {
    Memory.store(slot(index), word);
  }

  private long slot(int index) {
    return Refs.address(base + (long) Objects.checkIndex(index, size) * WORD_BYTES);
  }

  private void grow() {
    long used = (long) size * WORD_BYTES;
    long bytes = Math.max(2 * used, Geometry.BLOCK_BYTES);
    long larger = blocks.allocateMetadata((int) Geometry.blocksFor(bytes));
    if (base != 0) {
      Memory.copy(base, larger, used);
      blocks.freeMetadata(base);
    }
    base = larger;
    capacity = Math.toIntExact(bytes / WORD_BYTES);
  }

  @Override
  public void forEachRoot(SlotVisitor visitor) {
    visitor.visit(base, base + (long) size * WORD_BYTES);
  }
}
