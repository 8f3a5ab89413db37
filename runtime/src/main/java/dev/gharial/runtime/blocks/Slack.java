package dev.gharial.runtime.blocks;

import dev.gharial.kernels.memory.ChunkSource;

/**
 * The part of the limit that is kept for what cannot wait for a collection, and who may use how
 * much of it.
 */
public enum Slack {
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

  long bytes(BlockPool blocks) {
    return Math.clamp(blocks.limitBytes() / PARTS_OF_LIMIT, LEAST_BYTES, MOST_BYTES) / parts;
  }

  /** The shares together, for a heap that marks or one that does not. */
  static long totalBytes(BlockPool blocks, boolean marks) {
    long marking = MARK_STACKS.bytes(blocks) + UPDATE_REMEMBERED_SETS.bytes(blocks);
    return BETWEEN_SAFEPOINTS.bytes(blocks) + COPY_STACKS.bytes(blocks) + (marks ? marking : 0);
  }

  /** The chunks that each of so many threads may hold. */
  public int chunks(BlockPool blocks, int threads) {
    return (int) (bytes(blocks) / threads / ChunkSource.CHUNK_BYTES);
  }
}
