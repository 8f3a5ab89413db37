package dev.gharial.kernels.memory;

/** Where a {@link WordStack} gets its memory. */
public interface ChunkSource {
  /** The size and the alignment of a chunk. */
  int CHUNK_BYTES = 4096;

  long takeChunk();

  void giveChunk(long chunk);

  /** Whether memory is so short that a list which is not essential should stop growing. */
  default boolean isScarce() {
    return false;
  }
}
