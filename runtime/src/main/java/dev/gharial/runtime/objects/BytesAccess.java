package dev.gharial.runtime.objects;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.memory.Memory;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Objects;

/** Finds places in byte arrays. Every range is checked. */
public final class BytesAccess {
  private BytesAccess() {}

  /** The address of {@code count} bytes at an offset. */
  public static long range(long bytes, long offset, long count) {
    Objects.checkFromIndexSize(offset, count, ByteArrays.length(bytes));
    return ByteArrays.payload(bytes) + offset;
  }

  public static void read(long bytes, long offset, byte[] target, int at, int count) {
    long from = range(bytes, offset, count);
    MemorySegment.copy(Memory.SEGMENT, ValueLayout.JAVA_BYTE, from, target, at, count);
  }

  public static void write(long bytes, long offset, byte[] source, int at, int count) {
    long to = range(bytes, offset, count);
    MemorySegment.copy(source, at, Memory.SEGMENT, ValueLayout.JAVA_BYTE, to, count);
  }

  public static void shrink(long bytes, long length) {
    range(bytes, 0, length);
    ByteArrays.setLength(bytes, length);
  }
}
