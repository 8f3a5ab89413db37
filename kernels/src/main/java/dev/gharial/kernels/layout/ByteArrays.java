package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * The layout of a byte array: {@code | header | length | padding | bytes |}. Only a pinned array
 * has padding, to align its bytes. The header holds their offset.
 */
public final class ByteArrays {
  /** The largest alignment of a pinned array. */
  public static final int MAX_ALIGNMENT = 4096;

  private static final int LENGTH = 8;
  private static final int PAYLOAD = 16;

  public static final long HEADER =
      Header.withOffset(InfoTables.variableSized("Bytes", ClosureType.BYTES), PAYLOAD);

  private static final long PINNED =
      InfoTables.variableSized("PinnedBytes", ClosureType.PINNED_BYTES);

  private ByteArrays() {}

  /** The size of an array with no padding. */
  public static long sizeBytes(long length) {
    return PAYLOAD + Memory.alignUp(length, Memory.WORD_BYTES);
  }

  static long sizeBytes(long address, long header) {
    return Header.offset(header) + Memory.alignUp(length(address), Memory.WORD_BYTES);
  }

  /** The room in which a pinned array fits wherever it starts. */
  public static long pinnedBytes(long length, int alignment) {
    return sizeBytes(length) + Math.max(alignment - Memory.WORD_BYTES, 0);
  }

  public static void initialize(long address, long length) {
    Memory.store(address, HEADER);
    setLength(address, length);
  }

  public static void initializePinned(long address, long length, int alignment) {
    long offset = Memory.alignUp(address + PAYLOAD, alignment) - address;
    Memory.store(address, Header.withOffset(PINNED, (int) offset));
    setLength(address, length);
  }

  public static long length(long address) {
    return Memory.load(address + LENGTH);
  }

  public static void setLength(long address, long length) {
    Memory.store(address + LENGTH, length);
  }

  public static long payload(long address) {
    return address + Header.offset(Memory.load(address));
  }
}
