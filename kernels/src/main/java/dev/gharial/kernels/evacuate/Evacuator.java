package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.layout.CensusVisitor;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decides where condemned objects go, and moves an object of any type there, for one thread. */
public final class Evacuator extends Padded {
  /** An object with any of these flags is not simply copied. */
  static final int NOT_PLAIN = Header.FORWARDED | Header.COMPLEX | Header.WATCHED;

  final PendingSlots pending;
  final ChunkSource chunks;
  final int oldestLevel;

  /** No survivor goes to a level below this. */
  int leastLevel = Spaces.AGED;

  /** Whether other threads evacuate too, so that an object must be claimed before it is copied. */
  boolean parallel;

  @Nullable CensusVisitor censusVisitor;

  private @Nullable ShortCuts shortCuts;
  private long staticMark;
  private final WordStack watched;

  long copiedBytes;

  /** The part of {@link #copiedBytes} that had survived before. */
  private long recopiedBytes;

  private final ToSpace toSpace;
  private @Nullable SegmentAllocator segments;
  private final BumpAllocator[] byLevel;

  /** For each level and simple size, what to copy into: a chunk of to-space, or a run of cells. */
  final BumpAllocator[][] runs;

  /** Makes an evacuator for a heap whose levels end at {@code oldestLevel}. */
  public Evacuator(ToSpace toSpace, int oldestLevel, ChunkSource chunks) {
    this.toSpace = toSpace;
    this.oldestLevel = oldestLevel;
    this.chunks = chunks;
    pending = new PendingSlots(chunks);
    watched = new WordStack(chunks);
    byLevel = new BumpAllocator[oldestLevel + 1];
    Arrays.setAll(byLevel, level -> new BumpAllocator());
    runs = new BumpAllocator[oldestLevel + 1][Header.MAX_SIMPLE_WORDS + 1];
    for (int level = 0; level <= oldestLevel; level++) {
      Arrays.fill(runs[level], byLevel[level]);
    }
  }

  /** Puts what reaches the oldest level into cells, and not into to-space. */
  public void promoteInto(SegmentAllocator cells) {
    segments = cells;
    Arrays.setAll(runs[oldestLevel], cells::run);
  }

  /** Sends survivors to this level at least. Otherwise each goes to the level after its own. */
  public void setLeastLevel(int level) {
    leastLevel = level;
  }

  /** Short cuts for a copying collection, which looks only at what it may move. */
  public static ShortCuts newShortCuts(boolean selectors) {
    return new ShortCuts(
        selectors, ref -> Spaces.of(ref) < 0 && SnapshotCursors.of(ref) >= 0, ref -> true);
  }

  public void setShortCuts(ShortCuts shared) {
    shortCuts = shared;
  }

  public void setCensusVisitor(@Nullable CensusVisitor value) {
    censusVisitor = value;
  }

  public void setParallel(boolean value) {
    parallel = value;
  }

  /** Sets the number that condemned static objects are marked with. */
  public void setStaticMark(long collection) {
    staticMark = collection;
  }

  /** Returns the old address of an object that was {@link Header#WATCHED} when reached, or 0. */
  public long pollWatched() {
    return watched.pop();
  }

  /** Evacuates an object if it is condemned, as a root would, and returns where it is. */
  public long keep(long ref) {
    int space = Spaces.of(ref);
    return space < 0 ? evacuate(ref, space, Spaces.NONE) : ref;
  }

  /**
   * Points an object at the place of its copy, unless another thread has got there first. The copy
   * is made afterwards: the others need only its address.
   */
  static boolean forward(long ref, long header, long copy, boolean parallel) {
    if (parallel) {
      // Pairs with the same update by the other workers.
      return Memory.compareAndExchange(Refs.address(ref), header, copy + Header.FORWARDED)
          == header;
    }
    Memory.store(ref, 0, copy + Header.FORWARDED);
    return true;
  }

  public BumpAllocator allocator(int level) {
    return byLevel[level];
  }

  /** Returns the bytes copied since the last call. */
  public long takeCopiedBytes() {
    long bytes = copiedBytes;
    copiedBytes = 0;
    return bytes;
  }

  /** As {@link #takeCopiedBytes}, for objects that were not in a nursery. */
  public long takeRecopiedBytes() {
    long bytes = recopiedBytes;
    recopiedBytes = 0;
    return bytes;
  }

  int destination(int space, int floor) {
    return Math.min(Math.max(Spaces.levelIn(space) + 1, Math.max(floor, leastLevel)), oldestLevel);
  }

  void count(int space, long bytes) {
    copiedBytes += bytes;
    if (space != Spaces.NURSERY_SPACE) {
      recopiedBytes += bytes;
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
    long shorter = shortCut(ref, header);
    if (shorter != ref) {
      int shorterSpace = Spaces.of(shorter);
      return shorterSpace < 0 ? evacuate(shorter, shorterSpace, floor) : shorter;
    }
    int level = destination(space, floor);
    if ((space & Spaces.IMMOVABLE) != 0) {
      retain(address, header, level);
      return ref;
    }
    long bytes = Closures.sizeBytes(address, header);
    int words = (int) bytes / WORD_BYTES;
    BumpAllocator run = runWithRoom(level, words);
    if (!forward(address, header, run.cursor(), parallel)) {
      return evacuate(ref, space, floor);
    }
    long copy = run.take(run.roundUp((int) bytes));
    Memory.copy(address, copy, bytes);
    Memory.store(copy, header & ~(Header.DIRTY | Header.WATCHED));
    count(space, bytes);
    if ((header & Header.WATCHED) != 0) {
      watched.push(address);
    }
    show(address, copy, header);
    pending.addCopy(copy, header, level);
    return copy + Refs.tag(ref);
  }

  /** What an indirection or a selector stands for, which is neither unless it must be copied. */
  private long shortCut(long ref, long header) {
    if (Header.is(header, ClosureType.INDIRECTION)) {
      long indirectee = Memory.load(Thunks.indirecteeSlot(ref));
      if (Refs.tag(indirectee) != 0) {
        return indirectee;
      }
    } else if (!Header.is(header, ClosureType.SELECTOR)) {
      return ref;
    }
    return shortCuts == null ? ref : shortCuts.follow(ref);
  }

  private void retain(long address, long header, int level) {
    boolean fixed = (header & Header.FIXED) != 0;
    long region = fixed ? SnapshotCursors.regionOf(address) : 0;
    if (region != 0) {
      keep(region);
    } else if (fixed ? StaticMarks.claim(address, staticMark) : toSpace.retain(address, level)) {
      // Small pinned arrays share a block, and the first of them is watched for all.
      long first = fixed ? address : Geometry.blockOf(address);
      long flags = Memory.load(first);
      Header.storeFlags(first, flags & ~(Header.DIRTY | Header.WATCHED));
      if ((flags & Header.WATCHED) != 0) {
        watched.push(first);
      }
      show(first, first, flags);
      pending.addObject(address, header, level);
    }
  }

  private void show(long from, long to, long header) {
    if (censusVisitor != null) {
      censusVisitor.reached(from, to, header);
    }
  }

  BumpAllocator runWithRoom(int level, int words) {
    if (segments != null && level == oldestLevel) {
      return segments.runWithRoom(words);
    }
    BumpAllocator allocator = byLevel[level];
    if (!allocator.fits((long) words * WORD_BYTES)) {
      toSpace.refill(allocator, level);
    }
    return allocator;
  }
}
