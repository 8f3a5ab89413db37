package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;

/**
 * Prefetches an entry's object and mark, and visits it once {@code depth} others have followed.
 * Entries join the queue a few at a time, which shares the cost of calling the prefetch code.
 */
final class FifoMarker extends Marker {
  private static final int GROUPS_IN_QUEUE = 4;
  private static final int LARGEST_GROUP = 6;

  private final long[] ring;
  private final int depth;
  private final int group;

  FifoMarker(int depth, Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    super(enqueue, bitmap, chunks);
    this.depth = depth;
    this.group = Math.clamp(depth / GROUPS_IN_QUEUE, 1, LARGEST_GROUP);
    this.ring = new long[Integer.highestOneBit(depth + group) * 2];
  }

  @Override
  public boolean drain(int budget) {
    int head = 0;
    int tail = 0;
    int left = budget;
    while (left > 0) {
      int due;
      if (!stack.isEmpty()) {
        tail = enqueue(tail);
        due = Math.max(tail - head - depth, 0);
      } else if (head != tail) {
        due = Math.min(tail - head, group);
      } else {
        return true;
      }
      left -= visitAll(ring, head, head + due);
      head += due;
    }
    while (tail != head) {
      stack.push(ring[--tail & ring.length - 1]);
    }
    return stack.isEmpty();
  }

  /** Moves a group from the stack to the queue, and returns the queue's new tail. */
  private int enqueue(int tail) {
    long top = stack.top();
    int count = Math.min(WordStack.wordsInChunk(top), group);
    long rest = Refs.address(top - (long) count * WORD_BYTES);
    long[] queue = ring;
    int mask = queue.length - 1;
    // Written out for the usual case, because a loop's own cost would be most of the work.
    if (count == LARGEST_GROUP) {
      queue[tail & mask] = Memory.load(rest + WORD_BYTES);
      queue[tail + 1 & mask] = Memory.load(rest + 2 * WORD_BYTES);
      queue[tail + 2 & mask] = Memory.load(rest + 3 * WORD_BYTES);
      queue[tail + 3 & mask] = Memory.load(rest + 4 * WORD_BYTES);
      queue[tail + 4 & mask] = Memory.load(rest + 5 * WORD_BYTES);
      queue[tail + 5 & mask] = Memory.load(rest + 6 * WORD_BYTES);
    } else {
      for (int i = 0; i != count; i++) {
        queue[tail + i & mask] = Memory.load(rest + (i + 1L) * WORD_BYTES);
      }
    }
    stack.setTop(rest);
    bitmap.prefetch(rest + WORD_BYTES, top);
    return tail + count;
  }
}
