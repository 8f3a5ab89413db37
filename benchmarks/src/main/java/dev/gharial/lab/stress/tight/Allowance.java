package dev.gharial.lab.stress.tight;

import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.lab.model.MismatchException;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.List;

/**
 * What live data may cost a heap, in bytes of blocks. A heap may be exhausted only if its data,
 * counted in this way, exceeds {@link #roomBytes}. The numbers are the manual's, and not the
 * runtime's constants, so that a change to the runtime cannot loosen the check.
 */
public final class Allowance {
  static final int MOST_SMALL_BYTES = 3272;
  static final long HOLE_BYTES = 64 << 10;
  static final long EMPTY_REGION_BYTES = 128 << 10;
  static final long TABLE_ENTRY_BYTES = 24;

  private static final long MIB = 1 << 20;
  private static final long SEGMENT_BYTES = 32 << 10;

  private final long maxHeapBytes;
  private final long limitBytes;
  private final long fixedBytes;
  private final long smallTenths;

  public Allowance(List<String> flags) {
    Settings settings = Settings.parse(flags);
    int capabilities = settings.get(Flags.CAPABILITIES);
    boolean powersOfTwo = settings.get(Flags.SIZE_CLASSES) == SizeClasses.POWERS_OF_TWO;
    long nurseryBytes = settings.get(Flags.NURSERY) * capabilities + MIB;
    long currentSegmentBytes = settings.nonmoving() ? 3 * MIB * (capabilities + 1) : 0;
    maxHeapBytes = settings.get(Flags.MAX_HEAP);
    limitBytes = maxHeapBytes * 1000 / 1075;
    fixedBytes = limitBytes / 16 + nurseryBytes / 2 + MIB + currentSegmentBytes;
    smallTenths = settings.nonmoving() ? (powersOfTwo ? 27 : 15) : 24;
  }

  /** Whether a run can fill the heap in seconds, and the fixed part leaves something to check. */
  public boolean isTight() {
    return maxHeapBytes <= 256 * MIB && roomBytes() >= Math.max(limitBytes / 8, 2 * MIB);
  }

  long limitBytes() {
    return limitBytes;
  }

  /** What the limit leaves beside the fixed part. */
  long roomBytes() {
    return limitBytes - fixedBytes;
  }

  /** What all mutators together are sure of between two safepoints. */
  long reserveBytes() {
    return limitBytes / 128;
  }

  long object(long bytes) {
    return bytes > MOST_SMALL_BYTES ? large(bytes) : Math.ceilDiv(bytes * smallTenths, 10);
  }

  long pinned(long bytes) {
    return bytes > MOST_SMALL_BYTES ? large(bytes) : SEGMENT_BYTES;
  }

  /** A large object, even if it has since shrunk, or a page of roots or handles. */
  static long large(long bytes) {
    return bytes + HOLE_BYTES;
  }

  static long inRegion(long bytes) {
    return 2 * bytes;
  }

  static long staticObject(long bytes) {
    return Math.ceilDiv(bytes * 12, 10);
  }

  void checkPeak(long peakHeapBytes) {
    if (peakHeapBytes > maxHeapBytes) {
      throw new MismatchException(
          "the heap reached " + peakHeapBytes + " bytes, past its -M of " + maxHeapBytes);
    }
  }

  /** Returns the share of the limit that the data and the fixed part take, which must exceed 1. */
  double checkExhaustion(long countedBytes, String message) {
    if (countedBytes <= roomBytes()) {
      throw new MismatchException(
          "false exhaustion: the live data counts "
              + countedBytes
              + " bytes and the fixed part "
              + fixedBytes
              + ", within a limit of "
              + limitBytes
              + ", but the heap says: "
              + message);
    }
    return (double) (countedBytes + fixedBytes) / limitBytes;
  }
}
