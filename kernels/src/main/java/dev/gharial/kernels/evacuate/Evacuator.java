package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;

/**
 * Copies condemned objects and queues the copies for scavenging, for one thread.
 *
 * <p>The queue is an explicit stack instead of a scan pointer. That works the same for to-space and
 * for the scattered cells of the non-moving heap, needs no mark on promoted objects, and copies
 * depth first, which leaves children near their parents.
 */
public final class Evacuator extends Padded {
  /** A work entry is an address, with a simple object's count of pointers and its level above. */
  static final int POINTERS_SHIFT = 40;

  static final int LEVEL_SHIFT = 48;
  static final long ADDRESS_MASK = (1L << POINTERS_SHIFT) - 1;

  private static final int NO_LEVEL = -1;

  final WordStack work;
  private final ToSpace toSpace;
  private final SegmentAllocator segments;
  private final int nonmovingLevel;
  private final BumpAllocator[] allocators = new BumpAllocator[Spaces.NULL_LEVEL];
  private final int[] destinations = new int[Spaces.LEVEL_MASK + 1];
  private final long[] copiedWords = new long[Spaces.LEVEL_MASK + 1];

  /**
   * Makes an evacuator for a heap whose levels end at {@code oldestLevel}.
   *
   * @param nonmoving whether objects that reach the oldest level go into {@code segments}
   */
  public Evacuator(
      ToSpace toSpace,
      SegmentAllocator segments,
      int oldestLevel,
      boolean nonmoving,
      ChunkSource chunks) {
    this.toSpace = toSpace;
    this.segments = segments;
    this.nonmovingLevel = nonmoving ? oldestLevel : NO_LEVEL;
    this.work = new WordStack(chunks);
    for (int level = Spaces.NURSERY; level <= oldestLevel; level++) {
      allocators[level] = new BumpAllocator();
      destinations[level] = Math.min(level + 1, oldestLevel);
    }
  }

  /** Sets the level that survivors of a level go to; at first it is the next one. */
  public void setDestination(int level, int destination) {
    destinations[level] = destination;
  }

  public BumpAllocator allocator(int level) {
    return allocators[level];
  }

  /** Returns the bytes copied out of a level since the last call. */
  public long takeCopiedBytes(int level) {
    long bytes = copiedWords[level] * WORD_BYTES;
    copiedWords[level] = 0;
    return bytes;
  }

  /**
   * Returns where a condemned object now is.
   *
   * @param space the object's byte in {@link Spaces}
   * @param floor the lowest level to copy it to, for eager promotion
   */
  long evacuate(long ref, int space, int floor) {
    long address = Refs.address(ref);
    long header = Memory.load(address);
    if ((header & Header.FORWARDED) != 0) {
      return header - Header.FORWARDED + Refs.tag(ref);
    }
    int from = space & Spaces.LEVEL_MASK;
    int level = Math.max(destinations[from], floor);
    if ((header & Header.COMPLEX) != 0) {
      return evacuateComplex(address, header, space, level) + Refs.tag(ref);
    }
    int words = Header.words(header);
    long copy = allocate(level, words);
    Memory.store(copy, header & ~Header.DIRTY);
    copyPayload(address, copy, words);
    Memory.store(address, copy + Header.FORWARDED);
    copiedWords[from] += words;
    long pointers = Header.pointers(header);
    if (pointers != 0) {
      work.push(copy | pointers << POINTERS_SHIFT | (long) level << LEVEL_SHIFT);
    }
    return copy + Refs.tag(ref);
  }

  private static void copyPayload(long from, long to, int words) {
    long bytes = (long) words * WORD_BYTES;
    long offset = WORD_BYTES;
    // Testing with != keeps C2 from unrolling a loop that runs only a few times.
    do {
      Memory.store(to + offset, Memory.load(from + offset));
      offset += WORD_BYTES;
    } while (offset != bytes);
  }

  private long evacuateComplex(long address, long header, int space, int level) {
    boolean hasPointers = !Header.is(header, ClosureType.BYTES);
    if ((space & Spaces.IMMOVABLE) != 0) {
      if (toSpace.retain(address, level) && hasPointers) {
        Header.storeFlags(address, header & ~Header.DIRTY);
        work.push(address);
      }
      return address;
    }
    long bytes = Closures.sizeBytes(address, header);
    int words = (int) bytes / WORD_BYTES;
    long copy = allocate(level, words);
    Memory.copy(address, copy, bytes);
    Memory.store(copy, header & ~Header.DIRTY);
    Memory.store(address, copy + Header.FORWARDED);
    copiedWords[space & Spaces.LEVEL_MASK] += words;
    if (hasPointers) {
      work.push(copy);
    }
    return copy;
  }

  private long allocate(int level, int words) {
    if (level == nonmovingLevel) {
      return segments.allocate(words);
    }
    BumpAllocator allocator = allocators[level];
    long bytes = (long) words * WORD_BYTES;
    if (!allocator.fits(bytes)) {
      toSpace.refill(allocator, level);
    }
    return allocator.take(bytes);
  }
}
