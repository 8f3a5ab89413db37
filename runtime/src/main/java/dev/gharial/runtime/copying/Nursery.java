package dev.gharial.runtime.copying;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.Poison;
import java.util.function.LongConsumer;

/**
 * A capability's allocation area: segment-sized chunks that are used in order and reused after each
 * collection. The end of a chunk is the mutator's safepoint, so the fast path needs no other test.
 *
 * <p>Chunks are handed out in runs. A nursery is one run, unless {@code -n} cuts it into several,
 * which other nurseries may then take. A chunk that is lent stays in its owner's list.
 */
public final class Nursery extends Padded {
  private static final LongConsumer POISON = each -> Poison.fill(each, Geometry.SEGMENT_BYTES);

  private final BlockAllocator blocks;
  private final GroupList chunks = new GroupList();
  private BumpAllocator range = new BumpAllocator();
  private long chunk;
  private long nextChunk;
  private long earlierBytes;
  private long usedBytes;

  /** What is left of the current run, from {@link #nextChunk} on. */
  private long runBytes;

  private final long wholeRunBytes;

  /**
   * The first chunk that is in no run yet, or 0. Between collections, guarded by this object's
   * lock.
   */
  private long untaken;

  /** Makes a nursery with runs of this size, rounded up to whole chunks; for 0, with one run. */
  Nursery(BlockAllocator blocks, long runBytes) {
    wholeRunBytes = runBytes > 0 ? runBytes : Long.MAX_VALUE;
    this.blocks = blocks;
  }

  /** What is left of the current chunk. */
  public BumpAllocator range() {
    return range;
  }

  /** Moves the {@link #range} to another allocator, and leaves the old one with no room. */
  public void keepIn(BumpAllocator next) {
    long limit = range.limit();
    suspend();
    next.setRange(range.cursor(), limit);
    range = next;
  }

  /** Moves on to the next chunk of this nursery's own, and returns whether there was one. */
  public boolean advance() {
    return advanceInRun() || advanceInto(this);
  }

  /** Moves on to a new run, taken from a nursery, and returns whether that had one left. */
  public boolean advanceInto(Nursery owner) {
    nextChunk = owner.takeRun();
    runBytes = owner.wholeRunBytes;
    return advanceInRun();
  }

  private synchronized long takeRun() {
    long first = untaken;
    if (wholeRunBytes >= chunks.bytes()) {
      untaken = 0;
    }
    for (long left = wholeRunBytes; left > 0 && untaken != 0; left -= Geometry.SEGMENT_BYTES) {
      untaken = Descriptors.next(untaken);
    }
    return first;
  }

  private boolean advanceInRun() {
    if (nextChunk == 0 || runBytes <= 0) {
      return false;
    }
    moveTo(nextChunk, Geometry.SEGMENT_BYTES);
    nextChunk = Descriptors.next(chunk);
    runBytes -= Geometry.SEGMENT_BYTES;
    usedBytes += Geometry.SEGMENT_BYTES;
    return true;
  }

  /** Sends every allocation to the slow path until {@link #resume}. */
  public void suspend() {
    range.setRange(range.cursor(), 0);
  }

  public void resume() {
    range.setRange(range.cursor(), chunk == 0 ? 0 : chunk + Geometry.SEGMENT_BYTES);
  }

  private void moveTo(long start, long bytes) {
    earlierBytes = allocatedBytes();
    chunk = start;
    range.setRange(start, start + bytes);
  }

  /** Empties the nursery, which holds no live object, and gives it a size. */
  public void reset(long bytes) {
    if (blocks.poisons()) {
      chunks.forEach(POISON);
    }
    while (chunks.bytes() < bytes) {
      long fresh = blocks.allocateSegment();
      Spaces.setSegment(fresh, Spaces.NURSERY_SPACE);
      chunks.add(fresh);
    }
    while (chunks.bytes() - Geometry.SEGMENT_BYTES >= bytes) {
      blocks.freeSegment(chunks.poll());
    }
    moveTo(0, 0);
    nextChunk = 0;
    untaken = chunks.head();
    usedBytes = 0;
  }

  /** The bytes of the chunks begun since the last collection. */
  public long usedBytes() {
    return usedBytes;
  }

  /** Everything allocated here so far. */
  public long allocatedBytes() {
    return earlierBytes + range.cursor() - chunk;
  }

  public GroupList chunks() {
    return chunks;
  }
}
