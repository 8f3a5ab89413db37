package dev.gharial.runtime.objects;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.tracing.WeakProcessor;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongConsumer;

/**
 * One heap's static objects. They never move and are never freed, and they refer only to each
 * other, but for a CAF's value.
 *
 * <p>A major collection traces them like any object, with {@link StaticMarks intrusive marks}. A
 * CAF that it does not reach loses its value, which is then collected, and reads as unevaluated
 * again.
 */
public final class StaticArea implements WeakProcessor {
  /** The most fields of a static object, which must fit in a segment. */
  public static final int MAX_FIELDS = 4000;

  public static final long CAF = InfoTables.pointersFirst("Caf", ClosureType.CAF, 0, 2, 1);

  private static final int VALUE = Thunks.INDIRECTEE;

  /** What the CAF's code needs; traced only while it has no value. */
  private static final int REFERENCES = 1;

  /** An untraced copy of that, for when it loses its value. */
  private static final int CODE = 2;

  private final BlockAllocator blocks;
  private final Generations generations;
  private final int level;
  private final BumpAllocator traced = new BumpAllocator();
  private final BumpAllocator inert = new BumpAllocator();

  /** The CAFs that have a value. */
  private final WordStack evaluated;

  private final WordStack kept;

  /** The CAFs with an entry in {@link #evaluated} for a value that they have already lost. */
  private final Set<Long> revertedEarly = new HashSet<>();

  public StaticArea(BlockAllocator blocks, Generations generations) {
    this.blocks = blocks;
    this.generations = generations;
    level = generations.oldestLevel();
    evaluated = new WordStack(blocks);
    kept = new WordStack(blocks);
  }

  /** Makes a static object whose fields are all null or zero. No object moves. */
  public long allocate(long header) {
    return allocate(header, traced, generations.staticSegments);
  }

  /**
   * As {@link #allocate}, for an object that will refer only to others made here. It is never
   * traced.
   */
  public long allocateInert(long header) {
    long object = allocate(header, inert, generations.inertSegments);
    Memory.store(object - StaticMarks.BYTES, StaticMarks.INERT);
    return object;
  }

  private synchronized long allocate(long header, BumpAllocator allocator, GroupList segments) {
    if (InfoTables.fields(Header.info(header)) > MAX_FIELDS) {
      throw new IllegalArgumentException("a static object has at most " + MAX_FIELDS + " fields");
    }
    long bytes = StaticMarks.BYTES + (long) InfoTables.sizeWords(Header.info(header)) * WORD_BYTES;
    if (!allocator.fits(bytes)) {
      long segment = blocks.allocateBetweenSafepoints(Geometry.SEGMENT_BLOCKS, true);
      Spaces.setSegment(segment, Spaces.ofLevel(level) | Spaces.IMMOVABLE);
      SnapshotCursors.set(segment, SnapshotCursors.NEW_STATIC);
      segments.add(segment);
      allocator.setRange(segment, segment + Geometry.SEGMENT_BYTES);
    }
    long start = allocator.take(bytes);
    Memory.fillWords(start, bytes, 0);
    Memory.store(start + StaticMarks.BYTES, header | Header.COMPLEX | Header.FIXED);
    return start + StaticMarks.BYTES;
  }

  /** Makes an unevaluated CAF whose code refers to a static object, or to none. */
  public long newCaf(long references) {
    requireStatic(references);
    long caf = allocate(CAF);
    setCode(caf, references);
    return caf;
  }

  public static void setCode(long caf, long references) {
    Memory.store(Refs.field(caf, REFERENCES), references);
    Memory.store(Refs.field(caf, CODE), references);
  }

  /** Whether an object is a CAF made by {@link #newCaf}, which has no byte code. */
  public static boolean isEmbeddersCaf(long ref) {
    return Header.is(Memory.load(Refs.address(ref)), ClosureType.CAF)
        && (codeOf(ref) == Refs.NULL
            || !Header.is(Memory.load(Refs.address(codeOf(ref))), ClosureType.BYTE_CODE));
  }

  /**
   * Whether the barriers must leave a static object unmarked once weak pointers have been declared
   * dead. All that was reachable is marked by then, and one more mark could only save the value of
   * a CAF, with their keys in it. A lazy program's CAF is the exception: it is read with {@link
   * #valueOf}, which relies on the mark. See {@code LateResurrectionTest}.
   */
  public static boolean staysUnmarkedAfterVerdict(long ref) {
    return !Header.is(Memory.load(Refs.address(ref)), ClosureType.CAF) || isEmbeddersCaf(ref);
  }

  public static long codeOf(long caf) {
    return Memory.load(Refs.field(caf, CODE));
  }

  public static void requireStatic(long ref) {
    if (ref != Refs.NULL && !SnapshotCursors.isStatic(ref)) {
      throw new IllegalArgumentException("a static object may refer only to static objects");
    }
  }

  /**
   * Returns a CAF's value, or null. The caller may hold the CAF in no root, so this is a read of an
   * untraced reference, and the snapshot barrier must hear of it. The acquire pairs with the write
   * barrier's update.
   */
  public static long valueOf(WriteBarrier barrier, long caf) {
    barrier.afterUntracedRead(caf);
    return Memory.loadAcquire(Refs.field(caf, VALUE));
  }

  /**
   * As {@link #valueOf}, once the cycle under way has declared weak pointers dead.
   *
   * <p>The value of a CAF that is unmarked by then may hold their keys, and handing it out would
   * run a finalizer on an object in use. So it is taken away now. Nor may the read barrier mark the
   * CAF, or others would keep theirs through its reference table. See {@code LateResurrectionTest}.
   */
  public synchronized long valueAfterVerdict(long caf) {
    long slot = Refs.field(caf, VALUE);
    if (isUnreached(caf) && Memory.load(slot) != Refs.NULL) {
      revertedEarly.add(caf);
      revert(caf);
    }
    // Pairs with the write barrier's update of the value.
    return Memory.loadAcquire(slot);
  }

  /** Gives a CAF a value unless it has one, and returns the one that it has now. */
  public long evaluate(WriteBarrier barrier, long caf, long value) {
    return claim(barrier, caf, value) ? value : valueOf(barrier, caf);
  }

  /** As {@link #evaluate}, under the rules of {@link #valueAfterVerdict}. */
  public synchronized long evaluateAfterVerdict(WriteBarrier barrier, long caf, long value) {
    if (valueAfterVerdict(caf) == Refs.NULL && isUnreached(caf)) {
      // The new value is in use, so it survives without being traced from here.
      Memory.store(Refs.field(caf, REFERENCES), Refs.NULL);
      StaticMarks.claim(caf, generations.majorCollections());
    }
    return evaluate(barrier, caf, value);
  }

  private boolean isUnreached(long caf) {
    return SnapshotCursors.of(caf) == SnapshotCursors.STATIC
        && !StaticMarks.isMarked(caf, generations.majorCollections());
  }

  private static void revert(long caf) {
    Memory.store(Refs.field(caf, VALUE), Refs.NULL);
    setCode(caf, codeOf(caf));
  }

  /**
   * Gives a CAF that has no value one, or the thread that will compute it. Returns whether it did.
   */
  public boolean claim(WriteBarrier barrier, long caf, long indirectee) {
    barrier.afterUntracedRead(caf);
    long slot = Refs.field(caf, VALUE);
    if (barrier.compareAndExchange(caf, slot, WriteBarrier.NO_CARD, Refs.NULL, indirectee)
        != Refs.NULL) {
      return false;
    }
    barrier.write(caf, Refs.field(caf, REFERENCES), WriteBarrier.NO_CARD, Refs.NULL);
    synchronized (this) {
      evaluated.push(caf);
    }
    return true;
  }

  @Override
  public void beforeCopying(int oldest) {
    if (oldest == level) {
      label(Spaces.CONDEMNED);
    }
  }

  @Override
  public void afterCopying(int oldest) {
    if (oldest == level) {
      label(0);
      revertUnreached(true);
    }
  }

  private void label(int condemned) {
    for (long at = generations.staticSegments.head(); at != 0; at = Descriptors.next(at)) {
      Spaces.setSegment(at, Spaces.ofLevel(level) | Spaces.IMMOVABLE | condemned);
    }
  }

  @Override
  public void snapshot(LongConsumer queue) {
    for (long at = generations.staticSegments.head(); at != 0; at = Descriptors.next(at)) {
      SnapshotCursors.set(at, SnapshotCursors.STATIC);
    }
  }

  @Override
  public void afterMarking() {
    revertUnreached(false);
  }

  private void revertUnreached(boolean copied) {
    for (long caf = evaluated.pop(); caf != 0; caf = evaluated.pop()) {
      if (!revertedEarly.isEmpty() && revertedEarly.remove(caf)) {
        continue;
      }
      boolean eligible = copied || SnapshotCursors.of(caf) == SnapshotCursors.STATIC;
      if (!eligible || StaticMarks.isMarked(caf, generations.majorCollections())) {
        kept.push(caf);
        continue;
      }
      revert(caf);
      if (copied) {
        // The collection has dropped it from its remembered set.
        Header.storeFlags(caf, Memory.load(caf) & ~Header.DIRTY);
      }
    }
    evaluated.takeAll(kept);
  }

  @Override
  public void forEachUntraced(LongConsumer action) {
    evaluated.forEach(action);
  }
}
