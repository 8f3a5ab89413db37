package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.alloc.SegmentAllocator;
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
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Residency;
import dev.gharial.runtime.telemetry.Span;
import dev.gharial.runtime.telemetry.SpanClock;
import dev.gharial.runtime.tracing.Participant;
import dev.gharial.runtime.tracing.Tracing;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Takes the oldest generation through its cycles. {@link #snapshot} and the end of marking happen
 * in pauses; everything else happens in {@link #step}, beside the mutators and minor collections.
 *
 * <h2>Note: lock order</h2>
 *
 * <p>A pause holds the world's lock and may take the step lock. So a step never calls {@link
 * Handshakes} with the step lock held.
 */
public final class NonmovingCollector implements AutoCloseable {
  private static final int MARK_STEP = 16_384;

  /** Sweeping a segment, or the like, counts as this many of a step's entries. */
  private static final int ENTRIES_PER_GROUP = 256;

  private final Handshakes handshakes;
  private final Participant participants;
  private final RegionChunks regions;
  private final Observer observer;
  private final SpanClock clock;
  private final Residency residency = new Residency();

  private final MarkBitmap bitmap;

  private final Segments segments;
  private final LargeObjects large;
  private final Marking marking;
  private final Sweeping sweeping;
  private final LeavingSegments leaving;
  private final Fragmentation fragmentation;
  private final Compaction compaction;
  private final LongPredicate survives = this::survives;
  private final SegmentAllocator[] allocators;
  private final UpdateRememberedSet[] updates;
  private final LongConsumer snapshotCursor = Sweeping::snapshotCursor;
  private final Object stepLock = new Object();

  // The pieces of each phase, made once, since a step allocates nothing.
  private final BooleanSupplier prepareOne;
  private final BooleanSupplier fileOne;
  private final BooleanSupplier clearOne;
  private final BooleanSupplier sweepOne;
  private final BooleanSupplier releaseOne;
  private final BooleanSupplier chooseOne;

  private volatile Phase phase = Phase.IDLE;
  private volatile boolean holdWanted;
  private volatile int stepByHand;
  private final AtomicLong cyclesStarted = new AtomicLong();
  private final AtomicLong cyclesFinished = new AtomicLong();
  private volatile long liveBytes;
  private volatile long lastingBytes;
  private int epoch = MarkBitmap.FIRST_EPOCH;
  private @Nullable Profiler profiler;
  private boolean flushed;
  private long snapshotNanos;
  private volatile long lastCycleNanos;
  private volatile boolean compactionDue;

  private long leavingBytes;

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
      int capabilities,
      Handshakes handshakes,
      Participant participants,
      Observer observer) {
    this.regions = regions;
    this.participants = participants;
    int level = Spaces.levelOfGeneration(settings.get(Flags.GENERATIONS) - 1);
    this.handshakes = handshakes;
    this.observer = observer;
    clock = new SpanClock(observer, ReportFlags.timesCpu(settings));
    SizeClasses classes = settings.get(Flags.SIZE_CLASSES);
    bitmap = settings.get(Flags.BITMAP);

    segments = new Segments(blocks, classes, level);
    large = new LargeObjects(regions, bitmap, promotedLarge);
    marking = new Marking(settings, blocks, level, participants);
    leaving = new LeavingSegments(blocks, level);
    fragmentation = new Fragmentation(settings, segments, leaving);
    compaction = new Compaction(settings, leaving, segments, level);
    sweeping = new Sweeping(settings, segments, leaving, fragmentation);
    prepareOne = () -> sweeping.prepareOne() || large.prepareOne(epoch);
    fileOne = () -> leaving.fileOne(survives);
    clearOne = participants::stepClearing;
    sweepOne = () -> large.sweepOne(epoch, profiler) || sweeping.sweepOne(epoch, profiler);
    releaseOne = compaction::releaseOne;
    chooseOne = fragmentation::chooseOne;
    allocators = new SegmentAllocator[capabilities];
    updates = new UpdateRememberedSet[capabilities];
    for (int i = 0; i < capabilities; i++) {
      allocators[i] = new SegmentAllocator(classes, bitmap, segments);
      updates[i] = new UpdateRememberedSet(marking, bitmap, level, blocks);
    }
  }

  public SegmentAllocator allocator(int capability) {
    return allocators[capability];
  }

  /** Makes later cycles cut out indirections, and perhaps selectors. */
  public void enableShortCuts(boolean selectors) {
    marking.enableShortCuts(selectors);
  }

  /** Has later cycles take part in a heap profile. The heap is not open yet. */
  public void profileWith(Profiler value) {
    profiler = value;
  }

  /** The cycle under way, for participants. */
  public Tracing tracing() {
    return marking;
  }

  public LeavingSegments leaving() {
    return leaving;
  }

  /** Its steps are taken in pauses, while the phase is {@link Phase#COMPACTING}. */
  public Compaction compaction() {
    return compaction;
  }

  /** Ends a step of compaction, in its pause. */
  public void endCompactionStep() {
    if (compaction.endStep(profiler)) {
      leaving.stopNoting();
      phase = Phase.RELEASING;
    }
  }

  /** Whether the last cycle chose enough sparse segments to start the next for their sake. */
  public boolean isCompactionDue() {
    return compactionDue;
  }

  /** How long the last finished cycle took to mark and sweep, by the clock. */
  public long lastCycleNanos() {
    return lastCycleNanos;
  }

  public UpdateRememberedSet updates(int capability) {
    return updates[capability];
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
    compactionDue = false;
    leavingBytes = leaving.queue.bytes();
    leaving.snapshot();
    fragmentation.begin(urgency);
    marking.noteCrossings(leaving.isNoting());
    youngBytesAtSnapshot = youngBytes;
    joinedBeforeSnapshot = bytesSinceSnapshot();
    allocatedAtSnapshot = allocatedBytes();
    compaction.snapshot();
    for (int i = 0; i < allocators.length; i++) {
      allocators[i].forEachCurrent(snapshotCursor);
      updates[i].setEpoch(epoch);
      updates[i].setCycle(cyclesStarted() + 1);
    }
    sweeping.snapshot();
    large.snapshot();
    marking.begin(epoch, cyclesStarted() + 1, profiler == null ? null : profiler.markWitness());
    participants.snapshot(updates[0].queue());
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
   * Gives every later step, of compaction too, about this many entries of work. No clock then
   * decides how far a cycle gets, and small steps let a mutator act between any two objects.
   */
  public void paceByHand(int entries) {
    stepByHand = entries;
  }

  /** What {@link #paceByHand} was last given, or 0. */
  public int stepByHand() {
    return stepByHand;
  }

  /** Does a fraction of a millisecond of work, and returns whether more can be done at once. */
  public boolean step() {
    while (holdWanted) {
      Thread.yield();
    }
    if (phase == Phase.FLUSHING && !handshakes.isFlushed()) {
      return false;
    }
    if (phase == Phase.COMPACTING) {
      return handshakes.requestCompaction();
    }
    Phase before;
    Phase after;
    synchronized (stepLock) {
      before = phase;
      if (before == Phase.IDLE || before == Phase.SYNCING || before == Phase.COMPACTING) {
        return before == Phase.COMPACTING;
      }
      clock.beginStep();
      after = advance(before);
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
    }
    if (after == Phase.FLUSHING) {
      handshakes.requestFlush();
    } else if (after == Phase.SYNCING) {
      handshakes.requestSync();
    } else if (after == Phase.IDLE) {
      handshakes.cycleFinished();
    }
    return true;
  }

  private Phase advance(Phase current) {
    int entries = stepByHand == 0 ? MARK_STEP : stepByHand;
    int groups = Math.ceilDiv(entries, ENTRIES_PER_GROUP);
    return switch (current) {
      case PREPARING -> repeat(prepareOne, groups) ? Phase.PREPARING : Phase.MARKING;
      case MARKING -> marking.drain(entries, true) ? afterMarking() : Phase.MARKING;
      case FLUSHING -> Phase.MARKING;
      case CLEARING ->
          repeat(fileOne, entries) || repeat(clearOne, groups) ? Phase.CLEARING : Phase.SWEEPING;
      case SWEEPING -> repeat(sweepOne, groups) ? Phase.SWEEPING : afterSweeping();
      case RELEASING -> repeat(releaseOne, groups) ? Phase.RELEASING : beginChoosing();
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
    if (participants.resumesMarking()) {
      return false;
    }
    participants.afterMarking();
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
    for (int i = 0; i < allocators.length; i++) {
      updates[i].setEpoch(0);
      allocators[i].retireAll();
    }
    marking.handCrossingsTo(leaving);
    leaving.markingEnded();
    sweeping.begin();
    phase = Phase.CLEARING;
  }

  private Phase afterSweeping() {
    lastCycleNanos = System.nanoTime() - snapshotNanos;
    return leaving.isNoting() ? Phase.COMPACTING : beginChoosing();
  }

  private Phase beginChoosing() {
    fragmentation.beginChoosing(handshakes.roomBytes());
    return Phase.CHOOSING;
  }

  private Phase finishCycle() {
    // Segments that had to stay would be chosen again, and must not bring on cycle after cycle.
    compactionDue =
        fragmentation.isCycleWorthwhile()
            && (leavingBytes == 0 || compaction.stayedBytes() < leavingBytes);
    if (profiler != null) {
      profiler.endCensus();
    }

    long survivingBytes = sweeping.survivingBytes() + large.survivingBytes();
    liveBytes = survivingBytes + regions.heldBytes();
    lastingBytes = liveBytes - (long) ((double) survivingBytes * marking.cutOutShare());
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

  /** {@link #liveBytes} without the {@link CutOuts}: what the generation's growth is based on. */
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

  /** Runs an action between two steps. The mutators are stopped. */
  public void whileHeld(Runnable action) {
    holdWanted = true;
    synchronized (stepLock) {
      holdWanted = false;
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
    leaving.queue.forEach(segment);
    segments.forEachFree(freeSegment);
    compaction.forEachEmptied(freeSegment);
    large.forEach(object);
  }

  @Override
  public void close() {
    marking.close();
  }
}
