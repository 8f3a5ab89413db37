package dev.gharial.runtime.blocks;

import dev.gharial.kernels.memory.ChunkSource;

/**
 * The part of the limit that is kept for what cannot wait for a collection, and who may use how
 * much of it.
 */
public enum Slack {
  ALL(1),
  /** Static objects, root pages and remembered sets, which are taken where no object may move. */
  BETWEEN_SAFEPOINTS(2),
  MARK_STACKS(4),
  UPDATE_REMEMBERED_SETS(8),
  COPY_STACKS(8);

  private static final int PARTS_OF_LIMIT = 32;
  private static final long LEAST_BYTES = 512 << 10;
  private static final long MOST_BYTES = 64 << 20;

  private final int parts;

  Slack(int parts) {
    this.parts = parts;
  }

  public long bytes(BlockPool blocks) {
    return Math.clamp(blocks.limitBytes() / PARTS_OF_LIMIT, LEAST_BYTES, MOST_BYTES) / parts;
  }

  /** The chunks that each of so many threads may hold. */
  public int chunks(BlockPool blocks, int threads) {
    return (int) (bytes(blocks) / threads / ChunkSource.CHUNK_BYTES);
  }
}
