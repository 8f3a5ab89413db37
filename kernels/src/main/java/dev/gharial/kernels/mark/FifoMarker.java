package dev.gharial.kernels.mark;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Prefetch;

/** Prefetches an entry's object and mark, and visits it once {@code depth} others have followed. */
final class FifoMarker extends Marker {
  private final long[] ring;
  private final int depth;

  FifoMarker(int depth, Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    super(enqueue, bitmap, chunks);
    this.depth = depth;
    this.ring = new long[Integer.highestOneBit(depth) * 2];
  }

  @Override
  public boolean drain(int budget) {
    long[] queue = ring;
    int mask = queue.length - 1;
    int head = 0;
    int tail = 0;
    int left = budget;
    while (left > 0) {
      long entry = stack.pop();
      if (entry != 0) {
        Prefetch.both(entry, bitmap.locate(entry));
        queue[tail++ & mask] = entry;
        if (tail - head <= depth) {
          continue;
        }
      } else if (head == tail) {
        return true;
      }
      left -= visit(queue[head++ & mask]);
    }
    while (tail != head) {
      stack.push(queue[--tail & mask]);
    }
    return stack.isEmpty();
  }
}
