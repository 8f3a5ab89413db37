package dev.gharial.runtime.profile;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.LongConsumer;

/**
 * The profiling headers of one heap, kept beside it so that objects have the same size and layout
 * with and without them. A page of zeroes is made for each megablock when it is first needed.
 */
final class SideTable implements AutoCloseable {
  private final int shift;
  private final Arena arena = Arena.ofShared();
  private final AtomicReferenceArray<MemorySegment> pages =
      new AtomicReferenceArray<>((int) (Memory.BYTES / Geometry.MEGABLOCK_BYTES));

  /** Makes a table with a byte for every {@code 1 << shift} bytes of heap. */
  SideTable(int shift) {
    this.shift = shift;
  }

  int getInt(long address) {
    return page(address).get(ValueLayout.JAVA_INT, offset(address));
  }

  void setInt(long address, int value) {
    page(address).set(ValueLayout.JAVA_INT, offset(address), value);
  }

  long getLong(long address) {
    return page(address).get(ValueLayout.JAVA_LONG, offset(address));
  }

  void setLong(long address, long value) {
    page(address).set(ValueLayout.JAVA_LONG, offset(address), value);
  }

  private long offset(long address) {
    return (address & Geometry.MEGABLOCK_BYTES - 1) >>> shift;
  }

  private MemorySegment page(long address) {
    int index = (int) (address / Geometry.MEGABLOCK_BYTES);
    MemorySegment page = pages.get(index);
    return page != null ? page : addPage(index);
  }

  private synchronized MemorySegment addPage(int index) {
    if (pages.get(index) == null) {
      pages.set(index, arena.allocate(Geometry.MEGABLOCK_BYTES >>> shift, Long.BYTES));
    }
    return pages.get(index);
  }

  /** Shows the address of each megablock that has a page. */
  void forEachMegablock(LongConsumer action) {
    for (int index = 0; index < pages.length(); index++) {
      if (pages.get(index) != null) {
        action.accept(index * Geometry.MEGABLOCK_BYTES);
      }
    }
  }

  @Override
  public void close() {
    arena.close();
  }
}
