package dev.gharial.kernels.memory;

import static dev.gharial.kernels.memory.SystemFiles.NONE;

/**
 * What the system's limits leave the process, and how much of that to reserve. Each figure is
 * {@link SystemFiles#NONE} where there is no such limit.
 *
 * @param addressBytes by {@code ulimit -v}, which counts every mapping
 * @param dataBytes by {@code ulimit -d}, which counts the private writable ones
 * @param commitBytes by strict overcommit, which counts all writable anonymous ones
 */
record Allowance(long addressBytes, long dataBytes, long commitBytes) {
  static final long SMALLEST_BYTES = 256L << 20;
  static final long LARGEST_BYTES = 1L << Memory.ADDRESS_BITS;

  /** What is left to the JVM, which aborts if it cannot grow its own tables. */
  static final long HEADROOM_BYTES = 256L << 20;

  /** The info tables, the rounding of the side tables, and the heap that warms the collector up. */
  private static final long FIXED_BYTES = 128L << 20;

  /** However small the first heap, later ones get up to one part in this many of what is left. */
  private static final int PARTS_FOR_LATER_HEAPS = 8;

  private static final int STRICT = 2;

  static Allowance read(SystemFiles files) {
    long commit = NONE;
    if (files.number("proc/sys/vm/overcommit_memory", "") == STRICT) {
      long kibibytes = files.number("proc/meminfo", "CommitLimit:");
      commit = kibibytes == NONE ? NONE : left(files, kibibytes << 10, "meminfo", "Committed_AS:");
    }
    return new Allowance(
        left(
            files, files.number("proc/self/limits", "Max address space"), "self/status", "VmSize:"),
        left(files, files.number("proc/self/limits", "Max data size"), "self/status", "VmData:"),
        commit);
  }

  private static long left(SystemFiles files, long limitBytes, String file, String key) {
    if (limitBytes == NONE) {
      return NONE;
    }
    long kibibytes = files.number("proc/" + file, key);
    return kibibytes == NONE ? limitBytes : Math.max(limitBytes - (kibibytes << 10), 0);
  }

  /** Whether there is a limit, but none that counts a shared mapping. */
  boolean countsOnlyPrivate() {
    return dataBytes != NONE && addressBytes == NONE && commitBytes == NONE;
  }

  /**
   * The size to ask for, which is a power of two.
   *
   * @param heapBytes the first heap's limit, or 0 if that is not known
   * @param javaGrowthBytes what the Java heap has reserved and not yet committed
   */
  long reservationBytes(long heapBytes, long javaGrowthBytes) {
    long memory = Math.min(dataBytes, commitBytes);
    long left = Math.min(addressBytes, memory);
    if (left == NONE || countsOnlyPrivate()) {
      return LARGEST_BYTES;
    }
    // Twice the limit leaves room for side tables, and for the addresses of returned memory.
    long bytes =
        heapBytes > 0
            ? Math.max(
                powerOfTwoFrom(2 * Math.min(heapBytes, LARGEST_BYTES) + FIXED_BYTES),
                left / PARTS_FOR_LATER_HEAPS)
            : memory - Math.min(javaGrowthBytes, memory / 2);
    bytes = Math.min(bytes, left - HEADROOM_BYTES);
    return Long.highestOneBit(Math.clamp(bytes, SMALLEST_BYTES, LARGEST_BYTES));
  }

  private static long powerOfTwoFrom(long bytes) {
    return Long.highestOneBit(2 * bytes - 1);
  }

  /** What a user can do about the tightest limit. */
  String remedy() {
    if (commitBytes < Math.min(addressBytes, dataBytes)) {
      return "raise the commit limit of vm.overcommit_memory=2";
    }
    return dataBytes < addressBytes ? "raise ulimit -d" : "raise ulimit -v";
  }
}
