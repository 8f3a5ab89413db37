package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.WordStack;

/**
 * A queue of <em>waves</em> in native memory. A wave is popped from the stack and announced, and is
 * visited once the other waves have been. Working by the wave shares the cost of an announcement.
 */
abstract class WaveMarker extends FastMarker {
  /** With no more work than this in sight, there is nothing for a queue to overlap. */
  private static final int NARROW_ENTRIES = 2;

  private final ChunkSource chunks;
  private final long waveBytes;

  /** Where each wave begins, once it has memory, and where its entries end. */
  private final long[] firsts;

  private final long[] ends;

  WaveMarker(Parts parts, int waves, int waveEntries) {
    super(parts);
    chunks = parts.chunks();
    waveBytes = (long) waveEntries * WORD_BYTES;
    firsts = new long[waves];
    ends = new long[waves];
  }

  /** Starts to load what the entries from {@code first} up to {@code end} will need. */
  abstract void announce(long first, long end);

  /** Visits what a subclass's {@link #visitAll} has kept for later, and returns the cost. */
  int visitHeldBack() {
    return 0;
  }

  @Override
  public boolean drain(int budget) {
    if (firsts[0] == 0) {
      placeWaves();
    }
    int left = budget;
    int waiting = 0;
    for (int wave = 0; left > 0; wave = wave + 1 == firsts.length ? 0 : wave + 1) {
      long first = firsts[wave];
      if (ends[wave] != first) {
        left -= visitAll(first, ends[wave]);
        ends[wave] = first;
        waiting--;
      }
      if (stack.isEmpty()) {
        left -= visitHeldBack();
        if (waiting == 0 && stack.isEmpty()) {
          unspent = left;
          return true;
        }
      } else if (waiting == 0 && WordStack.wordsInChunk(stack.top()) <= NARROW_ENTRIES) {
        left -= visitDepthFirst(left, NARROW_ENTRIES);
      } else {
        ends[wave] = stack.popInto(first, waveBytes);
        announce(first, ends[wave]);
        waiting++;
      }
    }
    unspent = left - visitHeldBack();
    for (int wave = 0; wave < firsts.length; wave++) {
      stack.pushAll(firsts[wave], ends[wave]);
      ends[wave] = firsts[wave];
    }
    return stack.isEmpty();
  }

  private void placeWaves() {
    long next = 0;
    long end = 0;
    for (int wave = 0; wave < firsts.length; wave++, next += waveBytes) {
      if (next + waveBytes > end) {
        next = chunks.takeChunk();
        end = next + ChunkSource.CHUNK_BYTES;
      }
      firsts[wave] = next;
      ends[wave] = next;
    }
  }
}
