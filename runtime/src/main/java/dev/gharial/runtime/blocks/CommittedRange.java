package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.HEAP_START;
import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Reservation;

/**
 * The megablocks that are {@linkplain Reservation committed}, with their side tables and marks.
 * Heaps take the lowest megablocks, so this is one range that grows and shrinks at its end, and
 * adds only a few entries to the process's mapping. The lock of {@link AddressSpace} guards it.
 */
final class CommittedRange {
  /** The end moves in steps, which are long where they cost nothing. */
  private static final long STEP_BYTES = (Reservation.isCommitCharged() ? 8 : 256) << 20;

  /** The end of the megablocks that the system's limits leave room for. */
  static final long LIMIT = limit();

  private long end = HEAP_START;

  private static long limit() {
    long most = Reservation.mostCommittedBytes() - Geometry.FIXED_END;
    long limit = HEAP_START;
    for (long step = Memory.BYTES; step >= MEGABLOCK_BYTES; step /= 2) {
      if (limit + step <= Memory.BYTES && bytesBetween(HEAP_START, limit + step) <= most) {
        limit += step;
      }
    }
    return limit;
  }

  /** Where an area's committed part ends. Whole grains keep its huge pages whole. */
  private static long edge(int area, long end) {
    long place = Geometry.placeIn(area, end);
    long edge =
        end == HEAP_START ? place & -MEGABLOCK_BYTES : Memory.alignUp(place, MEGABLOCK_BYTES);
    return Math.max(edge, Geometry.FIXED_END);
  }

  private static long bytesBetween(long low, long high) {
    long bytes = 0;
    for (int area = 0; area < Geometry.AREAS; area++) {
      bytes += edge(area, high) - edge(area, low);
    }
    return bytes;
  }

  private static long stepAfter(long address) {
    return Math.min(HEAP_START + Memory.alignUp(address - HEAP_START, STEP_BYTES), LIMIT);
  }

  /** Commits everything below an address, and returns whether the system let it. */
  boolean growTo(long address) {
    if (address <= end) {
      return true;
    }
    long wanted = stepAfter(address);
    if (!Reservation.mayCommit(bytesBetween(end, wanted))) {
      return false;
    }
    for (int area = 0; area < Geometry.AREAS; area++) {
      long from = edge(area, end);
      long bytes = edge(area, wanted) - from;
      if (bytes > 0 && !Reservation.commit(from, bytes)) {
        uncommit(end, wanted);
        return false;
      }
    }
    end = wanted;
    return true;
  }

  /** Hears that no heap has a megablock from this address on. */
  void shrinkTo(long address) {
    // The first step stays, so that opening and closing small heaps makes no system calls here.
    long kept = stepAfter(Math.max(address, HEAP_START + 1));
    if (kept < end) {
      uncommit(kept, end);
      end = kept;
    }
  }

  private static void uncommit(long low, long high) {
    for (int area = 0; area < Geometry.AREAS; area++) {
      long from = edge(area, low);
      long bytes = edge(area, high) - from;
      if (bytes > 0) {
        Reservation.uncommit(from, bytes);
      }
    }
  }
}
