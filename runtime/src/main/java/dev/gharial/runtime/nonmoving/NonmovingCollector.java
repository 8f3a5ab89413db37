package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Residency;
import dev.gharial.runtime.telemetry.Span;
import dev.gharial.runtime.telemetry.SpanClock;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.tracing.Tracing;
import dev.gharial.runtime.tracing.WeakProcessor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the oldest generation through its cycles. {@link #snapshot} and the end of marking happen
 * in pauses; everything else happens in {@link #step}, beside the mutators and minor collections.
 */
public final class NonmovingCollector implements AutoCloseable {
  /** Sweeping a segment, or the like, counts as this many of a step's entries. */
  private static final int ENTRIES_PER_GROUP = 256;

  private final Census census;
  private final WeakProcessor processors;
  private final RegionChunks regions;
  private final Observer observer;
  private final SpanClock clock;
  private final Residency residency = new Residency();

  private final MarkBitmap bitmap;

  private final Segments segments;
  private final LargeObjects large;
  private final Marking marking;
  private final Sweeping sweeping;
  private final Compaction compaction;
  private final LongPredicate survives = this::survives;

  /** One for each capability, and then one for the pinned arrays of each. */
  private final SegmentAllocator[] allocators;

  private final UpdateRememberedSet[] updates;
  private final LongConsumer snapshotCursor = Sweeping::snapshotCursor;
  private final Runnable absorb = this::absorb;
  private final Object stepLock = new Object();

  // The pieces of each phase, made once, since a step allocates nothing.
  private final BooleanSupplier prepareOne;
  private final BooleanSupplier fileOne;
  private final BooleanSupplier clearOne;
  private final BooleanSupplier sweepOne;
  private final BooleanSupplier releaseOne;
  private final BooleanSupplier chooseOne;

  private volatile Phase phase = Phase.IDLE;
  private final AtomicInteger holdsWanted = new AtomicInteger();
  private volatile boolean stepping;
  private final AtomicLong cyclesStarted = new AtomicLong();
  private final AtomicLong cyclesFinished = new AtomicLong();
  private volatile long liveBytes;
  private volatile long lastingBytes;
  private Consumer<Throwable> onFailure = failure -> {};
  private int epoch = MarkBitmap.FIRST_EPOCH;
  private boolean flushed;
  private long snapshotNanos;
  private volatile long lastCycleNanos;

  private long youngBytesAtSnapshot;
  private long allocatedAtSnapshot;
  private long joinedBeforeSnapshot;

  /**
   * Makes a collector for the oldest generation, whose newly promoted large objects join a list.
   */
  public NonmovingCollector(
      Settings settings,
      BlockAllocator blocks,
      RegionChunks regions,
      GroupList promotedLarge,
      Scavenger[] scavengers,
      UpdateRememberedSet[] updates,
      Census census,
      WeakProcessor processors,
      Observer observer) {
    this.regions = regions;
    this.processors = processors;
    int level = Spaces.levelOfGeneration(settings.get(Flags.GENERATIONS) - 1);
    this.updates = updates;
    this.census = census;
    this.observer = observer;
    clock = new SpanClock(observer, ReportFlags.timesCpu(settings));
    SizeClasses classes = settings.get(Flags.SIZE_CLASSES);
    bitmap = settings.get(Flags.BITMAP);

    segments = new Segments(blocks, classes, level);
    large = new LargeObjects(regions, bitmap, promotedLarge);
    marking = new Marking(settings, blocks, level, processors, updates);
    compaction = new Compaction(settings, blocks, segments, level, scavengers, census);
    sweeping = new Sweeping(settings, segments, compaction, census);
    prepareOne = () -> sweeping.prepareOne() || large.prepareOne(epoch);
    fileOne = () -> compaction.candidates.fileOne(survives);
    clearOne = processors::stepClearing;
    sweepOne = () -> large.sweepOne(epoch, census) || sweeping.sweepOne(epoch);
    releaseOne = compaction::releaseOne;
    chooseOne = compaction.fragmentation::chooseOne;
    allocators = new SegmentAllocator[2 * updates.length];
    for (int i = 0; i < updates.length; i++) {
      allocators[i] = new SegmentAllocator(classes, bitmap, segments);
      allocators[updates.length + i] = new SegmentAllocator(classes, bitmap, segments.pinned);
      updates[i].sendTo(marking::accept);
      updates[i].relieveWith(this::relieve);
    }
  }

  /** Sets who hears that marking failed in a barrier. The heap is not open yet. */
  public void onFailure(Consumer<Throwable> action) {
    onFailure = action;
  }

  public SegmentAllocator allocator(int capability) {
    return allocators[capability];
  }

  public SegmentAllocator pinnedAllocator(int capability) {
    return allocators[updates.length + capability];
  }

  /** The bytes of the segments that are kept for pinned arrays. */
  public long pinnedBytes() {
    return segments.pinnedBytes();
  }

  /** The list that holds a large object, or null while a cycle is using the lists. */
  public @Nullable GroupList listOf(long largeObject) {
    return phase == Phase.IDLE ? large.listOf(largeObject) : null;
  }

  /** Makes later cycles cut out indirections, and perhaps selectors. */
  public void enableShortCuts(boolean selectors) {
    marking.enableShortCuts(selectors);
  }

  /** The cycle under way, for weak processors. */
  public Tracing tracing() {
    return marking;
  }

  /** Its steps are taken in pauses, while the phase is {@link Phase#COMPACTING}. */
  public Compaction compaction() {
    return compaction;
  }

  /** Ends a step of compaction, in its pause. */
  public void endCompactionStep() {
    if (compaction.endStep()) {
      phase = Phase.RELEASING;
    }
  }

  /** How long the last finished cycle took to mark and sweep, by the clock. */
  public long lastCycleNanos() {
    return lastCycleNanos;
  }

  /**
   * Starts a cycle, in a pause that has just collected every younger generation.
   *
   * @return where the caller must send the roots, and the pointers of all young objects
   */
  public SlotVisitor snapshot(long youngBytes, Urgency urgency) {
    epoch = MarkBitmap.otherEpoch(epoch);
    flushed = false;
    snapshotNanos = System.nanoTime();
    youngBytesAtSnapshot = youngBytes;
    joinedBeforeSnapshot = bytesSinceSnapshot();
    allocatedAtSnapshot = allocatedBytes();
    compaction.snapshot(urgency);
    marking.noteCandidateSlots(compaction.isUnderWay());
    for (SegmentAllocator allocator : allocators) {
      allocator.forEachCurrent(snapshotCursor);
    }
    for (UpdateRememberedSet set : updates) {
      set.setEpoch(epoch, cyclesStarted() + 1);
    }
    sweeping.snapshot();
    large.snapshot();
    marking.begin(epoch, cyclesStarted() + 1, census.markVisitor());
    processors.snapshot(updates[0].queue());
    return updates[0].recorder();
  }

  /** Lets the cycle proceed, once the roots of the {@link #snapshot} have been sent. */
  public void start() {
    flushAll();
    cyclesStarted.incrementAndGet();
    // The volatile write publishes the snapshot to whichever thread takes the next step.
    phase = Phase.PREPARING;
  }

  /** Hands every barrier entry to the marker. The mutators are stopped. */
  public void flushAll() {
    for (UpdateRememberedSet set : updates) {
      set.flush();
    }
  }

  /**
   * Has a mutator whose barrier has outrun the marker do the marker's part, between two steps.
   * Returns whether the barrier should record only what still needs a mark.
   */
  private boolean relieve() {
    // While the phase is still idle, these are the entries of the snapshot.
    if (marking.isSwamped() && phase != Phase.IDLE) {
      whileHeld(absorb);
      return true;
    }
    return marking.isBehind() && phase == Phase.MARKING;
  }

  private void absorb() {
    try {
      repeat(prepareOne, Integer.MAX_VALUE);
      marking.absorb();
    } catch (RuntimeException | Error e) {
      onFailure.accept(e);
      throw e;
    }
  }

  /** Whether some thread is taking a step. */
  public boolean isStepping() {
    return stepping;
  }

  /** Has a mutator mark beside that thread until a time, and returns whether it could. */
  public boolean assist(long deadlineNanos) {
    return phase == Phase.MARKING && marking.assist(deadlineNanos);
  }

  /**
   * Does about this many entries of work. Returns the phase after it, or null if the cycle is in
   * one that only a pause ends.
   *
   * @param room how much compaction may take for its copies and its notes
   */
  public @Nullable Phase step(int entries, LongSupplier room) {
    while (holdsWanted.get() > 0) {
      Thread.yield();
    }
    return takeStep(entries, room, false);
  }

  /** As {@link #step}, ahead of a thread that would otherwise take one step after another. */
  public @Nullable Phase stepFirst(int entries, LongSupplier room) {
    holdsWanted.incrementAndGet();
    return takeStep(entries, room, true);
  }

  private @Nullable Phase takeStep(int entries, LongSupplier room, boolean wantedHold) {
    synchronized (stepLock) {
      if (wantedHold) {
        holdsWanted.decrementAndGet();
      }
      if (phase == Phase.IDLE || phase == Phase.SYNCING || phase == Phase.COMPACTING) {
        return null;
      }
      clock.beginStep();
      stepping = true;
      Phase after = advance(phase, entries, room);
      stepping = false;
      clock.endStep();
      if (after == Phase.SYNCING) {
        clock.endSpan(Span.MARK);
      } else if (after == Phase.IDLE) {
        clock.endSpan(Span.SWEEP);
        observer.majorEnded(residency);
      }
      phase = after;
      if (after == Phase.IDLE) {
        cyclesFinished.incrementAndGet();
      }
      return after;
    }
  }

  private Phase advance(Phase current, int entries, LongSupplier room) {
    int groups = Math.ceilDiv(entries, ENTRIES_PER_GROUP);
    return switch (current) {
      case PREPARING -> repeat(prepareOne, groups) ? Phase.PREPARING : Phase.MARKING;
      case MARKING -> marking.drain(entries, true) ? afterMarking() : Phase.MARKING;
      case FLUSHING -> Phase.MARKING;
      case CLEARING ->
          repeat(fileOne, entries) || repeat(clearOne, groups) ? Phase.CLEARING : Phase.SWEEPING;
      case SWEEPING -> repeat(sweepOne, groups) ? Phase.SWEEPING : afterSweeping(room);
      case RELEASING -> repeat(releaseOne, groups) ? Phase.RELEASING : beginChoosing(room);
      case CHOOSING -> repeat(chooseOne, groups) ? Phase.CHOOSING : finishCycle();
      case IDLE, SYNCING, COMPACTING -> current;
    };
  }

  /** Does a piece of work up to so many times, and returns whether there may be more. */
  private static boolean repeat(BooleanSupplier piece, int times) {
    for (int i = 0; i < times; i++) {
      if (!piece.getAsBoolean()) {
        return false;
      }
    }
    return true;
  }

  private Phase afterMarking() {
    marking.flushAsked();
    flushed = !flushed;
    return flushed ? Phase.FLUSHING : Phase.SYNCING;
  }

  /**
   * The final synchronisation: marks what the barriers still hold, within a budget. If that runs
   * out, marking goes on concurrently. Otherwise the caller may ask {@link #survives}, and must
   * call {@link #beginSweep} before the pause ends.
   */
  public boolean tryFinishMarking(int budget) {
    synchronized (stepLock) {
      clock.beginStep();
      boolean finished = markRest(budget);
      clock.endStep();
      clock.endSpan(Span.SYNC);
      if (!finished) {
        phase = Phase.MARKING;
      }
      return finished;
    }
  }

  private boolean markRest(int budget) {
    flushAll();
    if (!marking.drain(budget, false)) {
      for (UpdateRememberedSet set : updates) {
        set.becomeExact();
      }
      return false;
    }
    if (processors.resumesMarking()) {
      return false;
    }
    processors.afterMarking();
    return true;
  }

  /** Whether an object of any generation outlives this cycle. Valid between marking and sweep. */
  public boolean survives(long address) {
    return marking.isReached(address);
  }

  public boolean isMarked(long address) {
    return SnapshotCursors.isStatic(address)
        ? StaticMarks.isMarked(address, cyclesStarted())
        : bitmap.get(marking.identity(address)) == epoch;
  }

  public void beginSweep() {
    for (UpdateRememberedSet set : updates) {
      set.setEpoch(0, cyclesStarted());
    }
    for (SegmentAllocator allocator : allocators) {
      allocator.retireAll();
    }
    marking.handSlotsTo(compaction.candidates);
    compaction.candidates.markingEnded();
    sweeping.begin();
    phase = Phase.CLEARING;
  }

  private Phase afterSweeping(LongSupplier room) {
    lastCycleNanos = System.nanoTime() - snapshotNanos;
    return compaction.isUnderWay() ? Phase.COMPACTING : beginChoosing(room);
  }

  private Phase beginChoosing(LongSupplier room) {
    compaction.fragmentation.beginChoosing(room.getAsLong());
    return Phase.CHOOSING;
  }

  private Phase finishCycle() {
    compaction.endCycle();
    census.endCensus();
    long survivingBytes = sweeping.survivingBytes() + large.survivingBytes();
    liveBytes = survivingBytes + regions.heldBytes();
    lastingBytes = liveBytes - (long) ((double) survivingBytes * marking.deferredShare());
    residency.largeBytes = large.survivingBytes();
    residency.compactBytes = regions.heldBytes();
    residency.liveBytes = marking.markedBytes() + youngBytesAtSnapshot + residency.compactBytes;
    residency.slopBytes = Math.max(liveBytes - residency.compactBytes - marking.markedBytes(), 0);
    return Phase.IDLE;
  }

  /** Valid from the end of a cycle until the next sweep begins. */
  public SweepCounts sweepCounts() {
    return sweeping.counts;
  }

  /** The objects marked in this cycle so far. Valid when a span of the cycle ends. */
  public long markedObjects() {
    return marking.markedObjects();
  }

  public Phase phase() {
    return phase;
  }

  public long cyclesStarted() {
    return cyclesStarted.get();
  }

  public long cyclesFinished() {
    return cyclesFinished.get();
  }

  /** The bytes of cells and blocks that the last finished cycle found alive. */
  public long liveBytes() {
    return liveBytes;
  }

  /**
   * {@link #liveBytes} without the {@link DeferredSelectees}: what the generation's growth is based
   * on.
   */
  public long lastingBytes() {
    return lastingBytes;
  }

  /** The bytes of cells and blocks that have joined the generation since the last snapshot. */
  public long bytesSinceSnapshot() {
    return Math.max(allocatedBytes() - allocatedAtSnapshot - compaction.movedBytes(), 0)
        + large.promotedBytes();
  }

  /** What the last finished cycle found alive, and all that has joined since that one began. */
  public long occupiedBytes() {
    return liveBytes + bytesSinceSnapshot() + (phase == Phase.IDLE ? 0 : joinedBeforeSnapshot);
  }

  private long allocatedBytes() {
    long bytes = regions.allocatedBytes();
    for (SegmentAllocator allocator : allocators) {
      bytes += allocator.allocatedBytes();
    }
    return bytes;
  }

  /** Runs an action between two steps. */
  public void whileHeld(Runnable action) {
    holdsWanted.incrementAndGet();
    synchronized (stepLock) {
      holdsWanted.decrementAndGet();
      action.run();
    }
  }

  /**
   * Shows all the blocks of the generation but newly promoted large objects. See {@link
   * #whileHeld}.
   */
  public void forEachGroup(LongConsumer segment, LongConsumer freeSegment, LongConsumer object) {
    for (SegmentAllocator allocator : allocators) {
      allocator.forEachCurrent(segment);
    }
    segments.forEachInUse(segment);
    sweeping.forEach(segment);
    segments.forEachFree(freeSegment);
    compaction.forEach(segment, freeSegment);
    large.forEach(object);
  }

  @Override
  public void close() {
    marking.close();
  }
}
