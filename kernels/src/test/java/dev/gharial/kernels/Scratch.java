package dev.gharial.kernels;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** Memory for tests, in place of a block allocator. It is never reused, so it starts blank. */
public final class Scratch implements ChunkSource {
  /** Heaps grow from the other end, and the mutation runner has both kinds of test in one JVM. */
  private static final AtomicLong NEXT = new AtomicLong(Memory.BYTES / 2);

  private final Set<Long> lent = new HashSet<>();
  private final ArrayDeque<Long> returned = new ArrayDeque<>();
  private int mostLent;

  /** A range that starts on a segment's edge. */
  public static long take(long bytes) {
    return NEXT.getAndAdd(Memory.alignUp(bytes, Geometry.SEGMENT_BYTES));
  }

  public static long segment() {
    return take(Geometry.SEGMENT_BYTES);
  }

  @Override
  public long takeChunk() {
    if (returned.isEmpty()) {
      long segment = segment();
      for (long offset = 0; offset < Geometry.SEGMENT_BYTES; offset += CHUNK_BYTES) {
        returned.add(segment + offset);
      }
    }
    long chunk = returned.pop();
    lent.add(chunk);
    mostLent = Math.max(mostLent, lent.size());
    return chunk;
  }

  @Override
  public void giveChunk(long chunk) {
    if (!lent.remove(chunk)) {
      throw new AssertionError("a chunk came back that was not lent");
    }
    Memory.fill(chunk, CHUNK_BYTES, (byte) 0x7d);
    returned.push(chunk);
  }

  public int chunksLent() {
    return lent.size();
  }

  public int mostChunksLent() {
    return mostLent;
  }
}
