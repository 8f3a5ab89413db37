package dev.gharial.kernels.memory;

import static dev.gharial.kernels.memory.Allowance.HEADROOM_BYTES;
import static dev.gharial.kernels.memory.Allowance.LARGEST_BYTES;
import static dev.gharial.kernels.memory.Allowance.SMALLEST_BYTES;
import static dev.gharial.kernels.memory.Pages.FAILED;
import static dev.gharial.kernels.memory.Pages.GRAIN_BYTES;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/**
 * The mapping behind {@link Memory}: its size, and which parts of it are <em>committed</em>.
 *
 * <h2>Note: all of it is always writable</h2>
 *
 * <p>A wild reference may read or write anywhere, so no part is ever unmapped or protected. Under
 * {@code ulimit -d}, which counts only private mappings, what is not committed is mapped shared.
 * The other limits count that too, so under them the reservation itself is smaller. With or without
 * a limit, only committed parts are in a core dump. See {@code ProcessLimitsTest}.
 */
public final class Reservation {
  private static final String SIZE_PROPERTY = "gharial.reservedMiB";
  private static final long ARENA_BYTES = 1L << 30;

  /** Heaps plan to leave the JVM its headroom. If that has gone, they still leave it this much. */
  private static final long LEAST_HEADROOM_BYTES = 32L << 20;

  private static final Allowance ALLOWANCE = Allowance.read(SystemFiles.OWN);
  private static final boolean SHARES = Pages.MAPPED && ALLOWANCE.countsOnlyPrivate();

  private static volatile long firstHeapBytes;

  /** Whether the system might have granted a larger one. */
  private static volatile boolean modest;

  private Reservation() {}

  /** Hears a heap's limit. That counts only before the first use of {@link Memory}. */
  public static void expect(long heapBytes) {
    firstHeapBytes = heapBytes;
  }

  /**
   * Reserves zeroed memory: a power of two, and a grain of slack. Where addresses are plentiful, it
   * is aligned to its size.
   *
   * @throws OutOfMemoryError if the system grants too little
   */
  static MemorySegment make() {
    if (ByteOrder.nativeOrder() != ByteOrder.LITTLE_ENDIAN) {
      throw new UnsupportedOperationException("Gharial needs a little-endian machine");
    }
    if (!Pages.MAPPED) {
      return Arena.global().allocate(ARENA_BYTES + GRAIN_BYTES, GRAIN_BYTES);
    }
    long wanted = wantedBytes();
    for (long bytes = wanted; bytes >= SMALLEST_BYTES; bytes /= 2) {
      long base = mapAligned(bytes, bytes);
      if (base == FAILED) {
        base = mapAligned(bytes, GRAIN_BYTES);
      }
      if (base != FAILED) {
        modest = bytes == wanted && bytes < ALLOWANCE.reservationBytes(LARGEST_BYTES, 0);
        Pages.adviseUsual(base, bytes);
        Pages.setDumped(base, bytes + GRAIN_BYTES, false);
        return MemorySegment.ofAddress(base).reinterpret(bytes + GRAIN_BYTES);
      }
    }
    throw new OutOfMemoryError(
        "the system refused "
            + ((SMALLEST_BYTES + HEADROOM_BYTES) >> 20)
            + " MiB of addresses for Gharial's heaps; "
            + ALLOWANCE.remedy()
            + ", or lower -Xmx");
  }

  private static long wantedBytes() {
    String text = System.getProperty(SIZE_PROPERTY);
    if (text == null) {
      Runtime java = Runtime.getRuntime();
      return ALLOWANCE.reservationBytes(firstHeapBytes, java.maxMemory() - java.totalMemory());
    }
    for (long bytes = SMALLEST_BYTES; bytes <= LARGEST_BYTES; bytes *= 2) {
      if (text.equals(Long.toString(bytes >> 20))) {
        return bytes;
      }
    }
    throw new IllegalArgumentException(
        "-D%s must be a power of two from %s to %s"
            .formatted(SIZE_PROPERTY, SMALLEST_BYTES >> 20, LARGEST_BYTES >> 20));
  }

  /** Maps a range and its slack, if that leaves the JVM its headroom. */
  private static long mapAligned(long bytes, long alignment) {
    long kept = bytes + GRAIN_BYTES;
    long asked = alignment + kept + HEADROOM_BYTES;
    long mapped = Pages.map(0, asked, SHARES);
    if (mapped == FAILED) {
      return FAILED;
    }
    long base = mapped + alignment & -alignment;
    Pages.unmap(mapped, base - mapped);
    Pages.unmap(base + kept, mapped + asked - (base + kept));
    return base;
  }

  /** Whether committing counts against a limit, and so may be refused. */
  public static boolean isCommitCharged() {
    return SHARES;
  }

  /** The most that heaps should plan to commit, going by what the process held at first. */
  public static long mostCommittedBytes() {
    long left = ALLOWANCE.dataBytes();
    return SHARES ? left - Math.min(HEADROOM_BYTES, left / 2) : Long.MAX_VALUE;
  }

  /**
   * Whether this much more may be committed now. Linux does not check a mapping that replaces
   * another against the limit, so this asks for a new one.
   */
  public static boolean mayCommit(long bytes) {
    if (!SHARES) {
      return true;
    }
    long trial = Pages.map(0, bytes + LEAST_HEADROOM_BYTES, false);
    if (trial != FAILED) {
      Pages.unmap(trial, bytes + LEAST_HEADROOM_BYTES);
    }
    return trial != FAILED;
  }

  /** Readies whole grains that hold nothing for use, and returns whether the system let it. */
  public static boolean commit(long address, long bytes) {
    long at = Memory.BASE + address;
    if (SHARES) {
      if (Pages.map(at, bytes, false) == FAILED) {
        return false;
      }
      Pages.adviseUsual(at, bytes);
    }
    Pages.setDumped(at, bytes, true);
    return true;
  }

  /** Undoes {@link #commit}, for grains that hold zeroes. */
  public static void uncommit(long address, long bytes) {
    long at = Memory.BASE + address;
    if (SHARES) {
      Pages.map(at, bytes, true);
    }
    Pages.setDumped(at, bytes, false);
  }

  /** What a user whose heaps have outgrown the reservation can do. */
  public static String remedy() {
    if (!Pages.MAPPED) {
      return "an arena holds no more";
    }
    if (modest) {
      return "raise -D" + SIZE_PROPERTY;
    }
    return Memory.BYTES < LARGEST_BYTES || SHARES ? ALLOWANCE.remedy() : "close other heaps";
  }
}
