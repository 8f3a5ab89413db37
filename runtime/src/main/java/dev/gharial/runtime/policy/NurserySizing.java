package dev.gharial.runtime.policy;

import dev.gharial.kernels.layout.Geometry;

/**
 * Decides the size of each capability's nursery.
 *
 * <p>It is {@code -A}, unless {@code -H} leaves more after room for what is likely to survive.
 * {@code -H} gives the nurseries at most a sixth of what the limit leaves. A pause target may lower
 * the size to one chunk, and the limit may lower it to an eighth of {@code -A}.
 */
public final class NurserySizing {
  /** Collecting may take five times the nurseries, so {@code -H} gives them less than a fifth. */
  private static final int SPARE_PER_SUGGESTED_BYTE = 6;

  private static final int SPARE_PER_GROWN_BYTE = 4;

  /** Near the limit, a nursery gives way to live data down to this part of {@code -A}. */
  private static final int MOST_SQUEEZE = 8;

  private final long leastBytes;
  private final int count;

  /** The size by {@code -A}, or with one generation by {@code -F}. */
  private long grownBytes;

  /** The size by {@code -H}. The greater of the two counts. */
  private long suggestedBytes;

  /** The most that the pause target lets it be. */
  private long mostBytes = Long.MAX_VALUE;

  /** The most that the limit lets it be. */
  private long fittingBytes = Long.MAX_VALUE;

  public NurserySizing(long leastBytes, int count) {
    this.leastBytes = leastBytes;
    this.count = count;
    grownBytes = leastBytes;
  }

  public long eachBytes() {
    return Math.min(Math.max(grownBytes, suggestedBytes), Math.min(mostBytes, fittingBytes));
  }

  /** The least that {@link #fitTo} leaves them together. */
  public long squeezedBytes() {
    return count
        * Math.ceilDiv(leastBytes / MOST_SQUEEZE, Geometry.SEGMENT_BYTES)
        * Geometry.SEGMENT_BYTES;
  }

  /** Hears how much the limit leaves them together. If they may not shrink, only more counts. */
  public void fitTo(long totalBytes, boolean mayShrink) {
    long fitting = shareOf(Math.max(totalBytes, squeezedBytes()));
    fittingBytes = mayShrink ? fitting : Math.max(fittingBytes, fitting);
  }

  public long totalBytes() {
    return eachBytes() * count;
  }

  /** Gives the nurseries this much together, as far as the heap's spare bytes allow. */
  public void growTo(long totalBytes, long spareBytes) {
    grownBytes =
        Math.max(leastBytes, Math.min(totalBytes, spareBytes / SPARE_PER_GROWN_BYTE) / count);
  }

  /** Gives them what {@code -H} leaves. Whatever of them survives needs room a second time. */
  public void suggest(long leftBytes, long survivedBytes, long spareBytes) {
    double survival = Math.min(1, (double) survivedBytes / totalBytes());
    long wanted = (long) (leftBytes / (1 + survival));
    suggestedBytes = shareOf(Math.min(wanted, spareBytes / SPARE_PER_SUGGESTED_BYTE));
  }

  /** Holds them to this much together, but to one chunk each at least. */
  public void limitTo(long totalBytes) {
    mostBytes = Math.max(shareOf(totalBytes), Geometry.SEGMENT_BYTES);
  }

  private long shareOf(long totalBytes) {
    return totalBytes / count & -Geometry.SEGMENT_BYTES;
  }
}
