package dev.gharial.runtime;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.NativeCalls;
import java.lang.foreign.MemorySegment;

/**
 * A mutator's operations on memory that foreign code can see: pinned arrays and foreign pointers.
 */
public final class ForeignMemory {
  private static final long FOREIGN =
      InfoTables.pointersFirst("Foreign", ClosureType.FOREIGN, 0, 1, 2);

  /** No machine has this much memory, so a longer segment is one whose size is not known. */
  private static final long MOST_BYTES = 1L << 44;

  private static final int WEAK = 0;
  private static final int ADDRESS = 1;
  private static final int SIZE = 2;

  private final ReferenceCheck access;
  private final WeakPointers weaks;
  private final Heap heap;

  ForeignMemory(ReferenceCheck access, WeakPointers weaks, Heap heap) {
    this.heap = heap;
    this.access = access;
    this.weaks = weaks;
  }

  /**
   * Allocates a zeroed byte array whose bytes never move. Every byte-array operation works on it.
   *
   * <p>The array takes 16 bytes, its length rounded up to 8, and {@code alignment - 8} more for an
   * alignment above 8. Above 3,272 bytes in all, it is a large object. A smaller one is a cell of
   * the oldest generation under the non-moving collector, which a major collection frees on its
   * own. Under the copying collector it shares a block, which lives while any array in it does.
   *
   * @param alignment of its first byte: a power of two, at most 4,096
   */
  public long newPinnedBytes(long length, int alignment) {
    return access.fresh(access.running().allocation.pinnedBytes(length, alignment));
  }

  /** Whether a byte array was made by {@link #newPinnedBytes}. */
  public boolean isPinned(long bytes) {
    return Header.is(Memory.load(access.in(bytes, ObjectKind.BYTES)), ClosureType.PINNED_BYTES);
  }

  /**
   * Allocates a foreign pointer, which owns native memory. Once it is unreachable, or the heap
   * closes, {@code finalizer} is called with the memory's address. If this throws, the memory is
   * still the caller's. The segment's size is {@linkplain #declareBytes declared}.
   *
   * @param finalizer a C function of type {@code void (*)(void *)}, such as {@code free}
   */
  public long newForeignPointer(MemorySegment memory, MemorySegment finalizer) {
    WeakPointers.requireNative(finalizer, memory);
    DirectMutator mutator = access.changing();
    long bytes = memory.byteSize() > MOST_BYTES ? 0 : memory.byteSize();
    heap.storage.allocator.admitForeign(mutator.capability, bytes);
    int kept =
        mutator.push(
            mutator.allocation.withFields(
                FOREIGN, new long[] {0, memory.address(), memory.byteSize()}, SIZE + 1));
    try {
      long key = access.fresh(mutator.getRoot(kept));
      long weak = weaks.create(key, key);
      mutator.setPointer(mutator.getRoot(kept), WEAK, access.in(weak));
      weaks.addNativeFinalizer(weak, finalizer, MemorySegment.ofAddress(memory.address()));
      heap.finalizers.table.addForeignBytes(access.in(weak), bytes);
      return access.out(mutator.getRoot(kept));
    } finally {
      mutator.popTo(kept);
    }
  }

  /**
   * Declares that a weak pointer's finalizers will free this many more bytes outside the heap. They
   * count towards the next collection as allocation does, and not towards {@code -M}. Objects may
   * move.
   *
   * <p>New bytes count towards {@code -AL}. A major collection is due once those still held have
   * grown as far as {@code -F} lets the heap and the foreign memory grow together, or by half of
   * {@code -M}. A mutator that gets further ahead than that is throttled.
   *
   * @return false, with nothing declared, if the weak pointer is dead or has no finalizer
   * @throws IllegalArgumentException unless the size is from 0 to 2^44
   */
  public boolean declareBytes(long weak, long bytes) {
    if (bytes < 0 || bytes > MOST_BYTES) {
      throw new IllegalArgumentException(
          "a number of foreign bytes must be from 0 to " + MOST_BYTES + ", not " + bytes);
    }
    DirectMutator mutator = access.changing();
    int kept = mutator.push(access.in(weak, ObjectKind.WEAK));
    try {
      heap.storage.allocator.admitForeign(mutator.capability, bytes);
      long raw = mutator.getRoot(kept);
      return heap.weaks.isAlive(raw) && heap.finalizers.table.addForeignBytes(raw, bytes);
    } finally {
      mutator.popTo(kept);
      access.expire();
    }
  }

  /** The weak pointer behind a foreign pointer: add finalizers to it, or finalize it early. */
  public long weakPointerOf(long foreign) {
    return access.out(Memory.load(Refs.field(access.in(foreign, ObjectKind.FOREIGN), WEAK)));
  }

  /**
   * The memory of a pinned array or a foreign pointer. The segment does not keep the object alive:
   * it may be used, from any thread, only while a root or a reachable object holds that.
   *
   * @throws IllegalArgumentException for an unpinned array, or a finalized foreign pointer
   */
  public MemorySegment segmentOf(long ref) {
    long raw = access.object(ref);
    if (access.running().kindOf(raw) == ObjectKind.FOREIGN) {
      access.changing();
      if (!weaks.isAlive(weakPointerOf(ref))) {
        throw new IllegalArgumentException("the foreign pointer has been finalized");
      }
      return NativeCalls.view(
          Memory.load(Refs.field(raw, ADDRESS)), Memory.load(Refs.field(raw, SIZE)));
    }
    if (!isPinned(ref)) {
      throw new IllegalArgumentException(
          "the byte array is not pinned, so it has no lasting address");
    }
    return Memory.SEGMENT.asSlice(ByteArrays.payload(raw), ByteArrays.length(raw));
  }
}
