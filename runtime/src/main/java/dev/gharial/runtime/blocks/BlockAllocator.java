package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BLOCKS;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.ChunkSource;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The gate that every block of a heap passes. All methods are thread-safe.
 *
 * <h2>Note: who may take what</h2>
 *
 * <p>A collection cannot stop half way, so it is never refused. The limit holds because everyone
 * else leaves it a <em>reserve</em>, and the check is one step with the taking.
 *
 * <pre>
 * | in use | spare | slack | reserve | limit
 *                  ^ a mutator at a safepoint is refused here, collects, and asks again
 *                      ^ one between safepoints is refused here
 * </pre>
 *
 * <p>The collector's work lists live in the {@link Slack}, and keep to their shares of it.
 */
public final class BlockAllocator extends BlockPool implements ChunkSource {
  /** Once one part in this many of the grace is gone, the next safepoint makes room. */
  private static final int GRACE_PARTS = 8;

  private final long slackBytes;
  private final long graceBytes = Slack.BETWEEN_SAFEPOINTS.bytes(this);
  private final AtomicLong countedBytes = new AtomicLong();

  private long reserveBytes;
  private long metadataBlocks;
  private boolean collecting;
  private volatile @Nullable Thread claimant;
  private volatile boolean lacking;
  private volatile boolean overdrawn;
  private volatile boolean scarce;

  /** Whether no mutator has been let into its nursery since the latest collection. */
  private boolean reserveIsIdle;

  private Function<OutOfBlocksException, RuntimeException> onMetadataRefused = refusal -> refusal;
  private Function<OutOfBlocksException, RuntimeException> onExhausted = refusal -> refusal;

  /**
   * Makes an allocator with no limit, for a heap that marks in {@code bitmap}, or does not mark.
   */
  public BlockAllocator(@Nullable MarkBitmap bitmap) {
    this(bitmap, Long.MAX_VALUE);
  }

  /** Makes one whose blocks, side tables and marks may take this much together. */
  public BlockAllocator(@Nullable MarkBitmap bitmap, long mostFootprintBytes) {
    super(bitmap, mostFootprintBytes);
    slackBytes = Slack.totalBytes(this, bitmap != null);
  }

  public long slackBytes() {
    return slackBytes;
  }

  /**
   * Sets what {@link #allocateMetadata} throws when addresses run out. The heap is not open yet.
   */
  public void onMetadataRefused(Function<OutOfBlocksException, RuntimeException> handler) {
    onMetadataRefused = handler;
  }

  /** Likewise sets what a mutator gets if it is refused between safepoints. */
  public void onExhausted(Function<OutOfBlocksException, RuntimeException> handler) {
    onExhausted = handler;
  }

  /** Allocates a group of adjacent blocks, which counts towards the next collection. */
  public long allocate(int blocks) {
    return counted(pass(blocks, false, 0));
  }

  /** As {@link #allocate}, for a group of several segments' size, with a segment's alignment. */
  public long allocateSegments(int count) {
    return counted(pass(Math.multiplyExact(count, SEGMENT_BLOCKS), true, 0));
  }

  /** Allocates a segment, for a caller that counts what it puts there. */
  public long allocateSegment() {
    return pass(SEGMENT_BLOCKS, true, 0);
  }

  /**
   * As {@link #allocate}, for a mutator that cannot collect. Its next safepoint makes up for it.
   */
  public long allocateBetweenSafepoints(int blocks, boolean aligned) {
    return counted(overdraw(blocks, aligned));
  }

  /** As {@link #takeChunk}, for a mutator that cannot collect, but can do without. */
  public long takeChunkBetweenSafepoints() {
    return asMetadata(overdraw((int) Geometry.blocksFor(CHUNK_BYTES), false));
  }

  private long overdraw(int blocks, boolean aligned) {
    try {
      return pass(blocks, aligned, graceBytes);
    } catch (OutOfBlocksException e) {
      overdrawn = true;
      throw onExhausted.apply(e);
    }
  }

  /** Allocates a group that will hold no objects. The limit does not refuse it. */
  public long allocateMetadata(int blocks) {
    try {
      return asMetadata(pass(blocks, false, Long.MAX_VALUE));
    } catch (OutOfBlocksException e) {
      throw onMetadataRefused.apply(e);
    }
  }

  /** Takes a group, unless that would take more than {@code overdraftBytes} of the slack. */
  private synchronized long pass(int blocks, boolean aligned, long overdraftBytes) {
    awaitPager(blocks, aligned);
    long bytes = blocks * BLOCK_BYTES;
    if (!collecting
        && (spareBytesAfter(bytes) < -overdraftBytes || (overdraftBytes == 0 && isClaimed()))) {
      throw OutOfBlocksException.refused(bytes);
    }
    long group = take(blocks, aligned);
    review();
    noteOverdraft();
    return group;
  }

  private void noteOverdraft() {
    if (lacking && !collecting && spareBytesAfter(0) < -graceBytes / GRACE_PARTS) {
      overdrawn = true;
    }
  }

  private void review() {
    if (collecting) {
      return;
    }
    long spare = spareBytesAfter(0);
    reserveIsIdle &= spare < 0 || claimant != null;
    if (lacking || spare < 0) {
      lacking = spare < 0;
      scarce = spare < (reserveIsIdle ? -reserveBytes : 0);
    }
  }

  private long counted(long group) {
    count(Descriptors.blocks(group) * BLOCK_BYTES);
    return group;
  }

  private synchronized long asMetadata(long group) {
    metadataBlocks += Descriptors.blocks(group);
    return group;
  }

  public synchronized void freeMetadata(long group) {
    metadataBlocks -= Descriptors.blocks(group);
    free(group);
  }

  @Override
  public long takeChunk() {
    return allocateMetadata((int) Geometry.blocksFor(CHUNK_BYTES));
  }

  @Override
  public void giveChunk(long chunk) {
    freeMetadata(chunk);
  }

  @Override
  public boolean isScarce() {
    return scarce;
  }

  @Override
  void afterFreeing() {
    if (lacking) {
      review();
    }
  }

  public synchronized long metadataBytes() {
    return metadataBlocks * BLOCK_BYTES;
  }

  /** Counts bytes towards the next collection. */
  public void count(long bytes) {
    countedBytes.addAndGet(bytes);
  }

  /** What has been counted since the latest collection. */
  public long countedBytes() {
    return countedBytes.get();
  }

  /** Refuses nothing until {@link #endPause}. The mutators are stopped. */
  public synchronized void beginPause() {
    collecting = true;
  }

  /** Keeps this much for the next collection, at the end of one. */
  public synchronized void setReserve(long bytes) {
    reserveBytes = bytes;
    reserveIsIdle = true;
    countedBytes.set(0);
  }

  public synchronized void endPause() {
    collecting = false;
    review();
    overdrawn = overdrawn && lacking;
    noteOverdraft();
  }

  /** The bytes of segments that the limit leaves for the reserve and the spare part together. */
  public synchronized long availableBytesAfter(long groupBytes) {
    return segmentBytesAfter(groupBytes) - slackBytes;
  }

  /** What would be left for mutators after a group of this size, which may be 0. */
  public synchronized long spareBytesAfter(long groupBytes) {
    return availableBytesAfter(groupBytes) - reserveBytes;
  }

  /** Whether the reserve or the slack has been eaten into, so that mutators must take no more. */
  public boolean isLacking() {
    return lacking;
  }

  /**
   * Whether the slack has been eaten into, so that a mutator should make room before it runs on.
   */
  public boolean isOverdrawn() {
    return overdrawn;
  }

  /** Hears that all has been done that can be. */
  public void forgetOverdraft() {
    overdrawn = false;
  }

  /** Keeps the spare part for one thread, or with null for none. */
  public synchronized void setClaimant(@Nullable Thread thread) {
    claimant = thread;
    review();
  }

  /** Whether it is kept for another thread than the caller. */
  public boolean isClaimed() {
    Thread thread = claimant;
    return thread != null && !thread.equals(Thread.currentThread());
  }
}
