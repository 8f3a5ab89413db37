package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import java.util.Arrays;

/** Decides where condemned objects go, and moves an object of any type there, for one thread. */
public final class Evacuator extends Padded {
  private static final int WORDS_BITS = 8;

  final PendingSlots pending;
  final int oldestLevel;

  /** No survivor goes to a level below this. */
  int leastLevel = Spaces.AGED;

  long copiedWords;

  /** The part of {@link #copiedWords} that had survived before. */
  long recopiedWords;

  private final ToSpace toSpace;
  private final SegmentAllocator segments;
  private final boolean nonmoving;
  private final BumpAllocator[] byLevel;

  /** For each level and each simple size, the to-space chunk or the run of cells to copy into. */
  final BumpAllocator[] byLevelAndWords;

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
    this.oldestLevel = oldestLevel;
    this.nonmoving = nonmoving;
    pending = new PendingSlots(chunks);
    byLevel = new BumpAllocator[oldestLevel + 1];
    Arrays.setAll(byLevel, level -> new BumpAllocator());
    byLevelAndWords = new BumpAllocator[index(oldestLevel + 1, 0)];
    for (int level = 0; level <= oldestLevel; level++) {
      for (int words = 0; words <= Header.MAX_SIMPLE_WORDS; words++) {
        byLevelAndWords[index(level, words)] =
            inSegments(level) ? segments.run(words) : byLevel[level];
      }
    }
  }

  static int index(int level, int words) {
    return level << WORDS_BITS | words;
  }

  private boolean inSegments(int level) {
    return nonmoving && level == oldestLevel;
  }

  /** Sends survivors to this level at least. Otherwise each goes to the level after its own. */
  public void setLeastLevel(int level) {
    leastLevel = level;
  }

  public BumpAllocator allocator(int level) {
    return byLevel[level];
  }

  /** Returns the bytes copied since the last call. */
  public long takeCopiedBytes() {
    long bytes = copiedWords * WORD_BYTES;
    copiedWords = 0;
    return bytes;
  }

  /** As {@link #takeCopiedBytes}, for objects that were not in a nursery. */
  public long takeRecopiedBytes() {
    long bytes = recopiedWords * WORD_BYTES;
    recopiedWords = 0;
    return bytes;
  }

  int destination(int space, int floor) {
    return Math.min(Math.max(Spaces.levelIn(space) + 1, Math.max(floor, leastLevel)), oldestLevel);
  }

  void count(int space, int words) {
    copiedWords += words;
    if (space != Spaces.NURSERY_SPACE) {
      recopiedWords += words;
    }
  }

  /**
   * Returns where a condemned object now is, and queues its slots.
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
    int level = destination(space, floor);
    if ((space & Spaces.IMMOVABLE) != 0) {
      retain(address, header, level);
      return ref;
    }
    long bytes = Closures.sizeBytes(address, header);
    int words = (int) bytes / WORD_BYTES;
    long copy = allocate(level, words);
    Memory.copy(address, copy, bytes);
    Memory.store(copy, header & ~Header.DIRTY);
    Memory.store(address, copy + Header.FORWARDED);
    count(space, words);
    pending.addObject(copy, header, level);
    return copy + Refs.tag(ref);
  }

  private void retain(long address, long header, int level) {
    if (toSpace.retain(address, level)) {
      Header.storeFlags(address, header & ~Header.DIRTY);
      pending.addObject(address, header, level);
    }
  }

  private long allocate(int level, int words) {
    if (inSegments(level)) {
      return segments.allocate(words);
    }
    BumpAllocator allocator = byLevel[level];
    long bytes = (long) words * WORD_BYTES;
    if (!allocator.fits(bytes)) {
      toSpace.refill(allocator, level);
    }
    return allocator.take(bytes);
  }
}
