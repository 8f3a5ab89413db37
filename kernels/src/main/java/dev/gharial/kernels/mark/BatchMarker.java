package dev.gharial.kernels.mark;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;

/**
 * Pops a batch, loads from each entry's object and mark, and then visits them all. The loads do not
 * depend on each other, so the processor overlaps their misses without a prefetch instruction.
 */
final class BatchMarker extends Marker {
  private final long[] batch;
  private final int size;

  /** Uses the loaded values, or the compiler would drop the loads. */
  @SuppressWarnings("UnusedVariable")
  private long touched;

  BatchMarker(int size, Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    super(enqueue, bitmap, chunks);
    this.size = size;
    this.batch = new long[Integer.highestOneBit(size) * 2];
  }

  @Override
  public boolean drain(int budget) {
    int left = budget;
    while (left > 0) {
      int count = stack.popInto(batch, size);
      if (count == 0) {
        return true;
      }
      touch(count);
      left -= visitAll(batch, 0, count);
    }
    return stack.isEmpty();
  }

  private void touch(int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      long entry = batch[i];
      if (entry > 0) {
        long address = Refs.address(entry);
        sum += Memory.load(address) + Memory.loadByte(bitmap.locate(address));
      }
    }
    touched += sum;
  }
}
