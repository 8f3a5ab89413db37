package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Prefetch;

/**
 * Prefetches an entry's mark first, and its object only if that is still to be marked. It saves the
 * object's line on every edge but the first, and pays with a second look at the mark.
 */
final class MarkFirstMarker extends WaveMarker {
  private static final int LARGEST_WAVE = 32;
  private static final int WAVE_BYTES = LARGEST_WAVE * WORD_BYTES;

  private final ChunkSource chunks;

  /** The entries whose objects are on their way. They alternate between two places in a chunk. */
  private long comingFirst;

  private long comingEnd;

  MarkFirstMarker(Parts parts) {
    super(
        parts,
        1 + Math.ceilDiv(parts.depth(), LARGEST_WAVE),
        Math.min(parts.depth(), LARGEST_WAVE));
    chunks = parts.chunks();
  }

  @Override
  int visitHeldBack() {
    int cost = super.visitAll(comingFirst, comingEnd);
    comingEnd = comingFirst;
    return cost;
  }

  @Override
  void announce(long first, long end) {
    bitmap.prefetchMarks(first, end - WORD_BYTES);
  }

  @Override
  int visitAll(long first, long end) {
    if (comingFirst == 0) {
      comingFirst = chunks.takeChunk();
      comingEnd = comingFirst;
    }
    long keptFirst = comingFirst ^ WAVE_BYTES;
    long keptEnd = keptFirst;
    for (long at = first; at != end; at += WORD_BYTES) {
      long entry = Memory.load(at, 0);
      if (!edges || entry >>> Memory.ADDRESS_BITS != 0 || bitmap.get(entry) != epoch) {
        Memory.store(keptEnd, 0, entry);
        keptEnd += WORD_BYTES;
      }
    }
    if (keptEnd != keptFirst) {
      Prefetch.objects(keptFirst, keptEnd - WORD_BYTES);
    }
    int dropped = (int) (end - first - (keptEnd - keptFirst)) / WORD_BYTES;
    int cost = dropped + visitHeldBack();
    comingFirst = keptFirst;
    comingEnd = keptEnd;
    return cost;
  }
}
