package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

/**
 * Prefetches an entry's object and mark, and visits it once at least {@code depth} have followed.
 */
final class FifoMarker extends WaveMarker {
  private static final int LARGEST_WAVE = 64;

  FifoMarker(Parts parts) {
    super(
        parts,
        1 + Math.ceilDiv(parts.depth(), LARGEST_WAVE),
        Math.min(parts.depth(), LARGEST_WAVE));
  }

  @Override
  void announce(long first, long end) {
    bitmap.prefetch(first, end - WORD_BYTES);
  }
}
