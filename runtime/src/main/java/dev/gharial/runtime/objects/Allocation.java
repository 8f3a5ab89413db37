package dev.gharial.runtime.objects;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.copying.Nursery;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.plan.Allocator;
import dev.gharial.runtime.plan.HugeArrays;
import dev.gharial.runtime.profile.Profiler;
import org.jspecify.annotations.Nullable;

/** Makes objects for one mutator. References passed in are kept alive and up to date. */
public sealed class Allocation permits ProfiledAllocation {
  public static final long VARIABLE =
      InfoTables.pointersFirst("Variable", ClosureType.VARIABLE, 0, 1, 0);

  private final Allocator allocator;
  private final Capability capability;
  private final Nursery nursery;
  private final RootStack roots;
  private final HugeArrays hugeArrays;

  Allocation(Allocator allocator, Capability capability) {
    this.allocator = allocator;
    hugeArrays = allocator.hugeArrays(capability);
    this.capability = capability;
    nursery = capability.nursery;
    roots = capability.roots;
  }

  /** An allocation for the calling thread, which tells the heap's profiler if there is one. */
  public static Allocation of(
      Allocator allocator, Capability capability, @Nullable Profiler profiler) {
    return profiler == null
        ? new Allocation(allocator, capability)
        : ProfiledAllocation.create(allocator, capability, profiler);
  }

  /** Returns memory that the caller must make an object of before its next safepoint. */
  public long raw(long bytes) {
    return fits(bytes) ? nursery.range().take(bytes) : allocator.allocate(capability, bytes);
  }

  long rawPinned(long bytes) {
    return allocator.allocateInPlace(capability, bytes, true);
  }

  boolean pretenures(long bytes) {
    return allocator.pretenures(bytes);
  }

  private boolean fits(long bytes) {
    return bytes <= Geometry.MAX_SMALL_BYTES && nursery.range().fits(bytes);
  }

  /** Makes a fixed-size object whose fields are all null or zero. */
  public long zeroed(long header, long bytes) {
    long object = raw(bytes);
    Memory.store(object, header);
    Memory.fillWords(object + WORD_BYTES, bytes - WORD_BYTES, 0);
    return object;
  }

  /** Makes a fixed-size object of the first {@code count} fields, collecting if need be. */
  public long withFields(long header, long[] fields, int count) {
    capability.stack.beforeLongPath();
    int base = roots.size();
    try {
      for (int i = 0; i < count; i++) {
        roots.push(Closures.isPointerField(header, i) ? fields[i] : Refs.NULL);
      }
      long object = raw((count + 1L) * WORD_BYTES);
      Memory.store(object, header);
      for (int i = 0; i < count; i++) {
        long value = Closures.isPointerField(header, i) ? roots.get(base + i) : fields[i];
        Memory.store(Refs.field(object, i), value);
      }
      return object;
    } finally {
      roots.truncate(base);
    }
  }

  private static void requireLength(long length) {
    if (length < 0 || length > 1L << Memory.ADDRESS_BITS) {
      throw new IllegalArgumentException(
          "a byte array's length must be from 0 to "
              + (1L << Memory.ADDRESS_BITS)
              + ", not "
              + length);
    }
  }

  public long pinnedBytes(long length, int alignment) {
    requireLength(length);
    if (alignment <= 0
        || Integer.bitCount(alignment) != 1
        || alignment > ByteArrays.MAX_ALIGNMENT) {
      throw new IllegalArgumentException(
          "an alignment must be a power of two up to "
              + ByteArrays.MAX_ALIGNMENT
              + ", not "
              + alignment);
    }
    long object = rawPinned(ByteArrays.pinnedBytes(length, alignment));
    ByteArrays.initializePinned(object, length, alignment);
    Memory.fillWords(ByteArrays.payload(object), Memory.alignUp(length, WORD_BYTES), 0);
    return object;
  }

  public long bytes(long length, byte fill) {
    requireLength(length);
    long bytes = ByteArrays.sizeBytes(length);
    long object =
        pretenures(bytes) ? allocator.allocateInPlace(capability, bytes, false) : raw(bytes);
    ByteArrays.initialize(object, length);
    Memory.fill(ByteArrays.payload(object), Memory.alignUp(length, WORD_BYTES), fill);
    return object;
  }

  /** Makes a {@link PointerArrays#ARRAY} or a {@link PointerArrays#SMALL_ARRAY}. */
  public long array(long kind, int length, long element) {
    if (length < 0) {
      throw new IllegalArgumentException("an array's length cannot be " + length);
    }
    long header = PointerArrays.headerFor(kind, length);
    long bytes = PointerArrays.sizeBytes(header, length);
    if (fits(bytes)) {
      long object = raw(bytes);
      PointerArrays.initialize(object, header, length, element);
      return object;
    }
    capability.stack.beforeLongPath();
    int kept = roots.push(element);
    try {
      if (hugeArrays.isHuge(length)) {
        return hugeArrays.create(header, length, kept);
      }
      long object = raw(bytes);
      PointerArrays.initialize(object, header, length, roots.get(kept));
      return object;
    } finally {
      roots.truncate(kept);
    }
  }
}
