package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/** The layout of a byte array: {@code | header | length | bytes |}. */
public final class ByteArrays {
  public static final long HEADER = InfoTables.variableSized("Bytes", ClosureType.BYTES);

  private static final int LENGTH = 8;
  private static final int PAYLOAD = 16;

  private ByteArrays() {}

  public static long sizeBytes(long length) {
    return PAYLOAD + Memory.alignUp(length, Memory.WORD_BYTES);
  }

  public static void initialize(long address, long length) {
    Memory.store(address, HEADER);
    setLength(address, length);
  }

  public static long length(long address) {
    return Memory.load(address + LENGTH);
  }

  public static void setLength(long address, long length) {
    Memory.store(address + LENGTH, length);
  }

  public static long payload(long address) {
    return address + PAYLOAD;
  }
}
