package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;

/**
 * Pops a batch, loads from each entry's object and mark, and then visits them all. The loads do not
 * depend on each other, so the processor overlaps their misses without a prefetch instruction.
 */
final class BatchMarker extends WaveMarker {
  /** Uses the loaded values, or the compiler would drop the loads. */
  @SuppressWarnings("UnusedVariable")
  private long touched;

  BatchMarker(Parts parts) {
    super(parts, 1, Math.min(parts.depth(), ChunkSource.CHUNK_BYTES / WORD_BYTES));
  }

  @Override
  void announce(long first, long end) {
    long sum = 0;
    for (long at = first; at != end; at += WORD_BYTES) {
      long entry = Memory.load(Refs.address(at));
      if (entry > 0) {
        long address = Refs.address(entry);
        sum += Memory.load(address) + Memory.loadByte(bitmap.locate(address));
      }
    }
    touched += sum;
  }
}
