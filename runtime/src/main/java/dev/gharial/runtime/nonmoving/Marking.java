package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.layout.CandidateRememberedSet;
import dev.gharial.kernels.layout.CensusVisitor;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.Slack;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.threads.WorkPool;
import dev.gharial.runtime.tracing.Tracing;
import dev.gharial.runtime.tracing.WeakProcessor;
import java.util.Arrays;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The markers of one heap, and the chunks of update remembered set that wait for them.
 * WeakProcessors see it between runs of the markers, on the thread of marker 0.
 */
final class Marking implements Tracing, AutoCloseable {
  /** How long the markers work together before the step ends. */
  private static final long SHARED_STEP_NANOS = 1_000_000;

  /** Room for the marked cells of a segment, and for what the widest of them leads to. */
  private static final int LEAST_STACK_CHUNKS = 16;

  /** One for each marking thread, and the last for a mutator that helps. */
  private final Marker[] markers;

  private final MarkOverflow overflow;
  private final int mostFlushedChunks;
  private final CandidateRememberedSet[] candidateSlots;
  private final Marker marker;
  private final MarkBitmap bitmap;
  private final WeakProcessor processors;
  private final DeferredSelectees deferred;
  private final UpdateRememberedSet[] updates;
  private final WorkPool pool;
  private final int level;

  /** Guarded by this object's lock. */
  private final WordStack flushed;

  private final WordStack taken;

  /** The chunks of those two. Written under this object's lock. */
  private volatile int backlogChunks;

  private int takenChunks;
  private @Nullable ShortCuts shortCuts;
  private int epoch = MarkBitmap.FIRST_EPOCH;

  private boolean flushAsked;

  /** A census visitor must see each object once, which racing markers do not promise. */
  private boolean mayShare;

  private volatile boolean helpOffered;
  private volatile long sharedStepEnd;

  Marking(
      Settings settings,
      BlockAllocator chunks,
      int level,
      WeakProcessor processors,
      UpdateRememberedSet[] updates) {
    this.updates = updates;
    this.level = level;
    this.processors = processors;
    bitmap = settings.get(Flags.BITMAP);
    MarkLoop loop = settings.get(Flags.MARK_LOOP);
    int depth = settings.get(Flags.PREFETCH_DEPTH);
    Marker[] all = new Marker[settings.get(Flags.MARK_THREADS) + 1];
    Arrays.setAll(all, i -> loop.newMarker(depth, settings.get(Flags.ENQUEUE), bitmap, chunks));
    markers = all;
    candidateSlots = new CandidateRememberedSet[all.length];
    Arrays.setAll(candidateSlots, i -> new CandidateRememberedSet(chunks));
    marker = all[0];
    deferred = new DeferredSelectees(all);
    pool = new WorkPool("marker", all.length - 1, true, new Work(), chunks);
    overflow = new MarkOverflow(settings.get(Flags.SIZE_CLASSES), bitmap, chunks);
    int stackChunks = Math.max(Slack.MARK_STACKS.chunks(chunks, all.length), LEAST_STACK_CHUNKS);
    for (Marker each : all) {
      each.limitStack(stackChunks, overflow::add);
    }
    mostFlushedChunks = Math.min(Slack.UPDATE_REMEMBERED_SETS.chunks(chunks, 1), stackChunks);
    flushed = new WordStack(chunks);
    taken = new WordStack(chunks);
  }

  private final class Work implements WorkPool.Job {
    @Override
    public WordStack stack(int worker) {
      return markers[worker].stack();
    }

    @Override
    public boolean drainSome(int worker) {
      return markers[worker].drain(Marker.DRAIN_BUDGET);
    }

    @Override
    public boolean isTimeUp() {
      return System.nanoTime() - sharedStepEnd > 0;
    }
  }

  /** Takes effect with the next cycle. */
  void enableShortCuts(boolean selectors) {
    shortCuts = Marker.newShortCuts(bitmap, selectors);
  }

  void begin(int newEpoch, long cycle, @Nullable CensusVisitor censusVisitor) {
    epoch = newEpoch;
    mayShare = censusVisitor == null;
    helpOffered = false;
    flushAsked = false;
    deferred.begin();
    for (Marker each : markers) {
      each.begin(newEpoch);
      each.setStaticMark(cycle);
      each.setShortCuts(shortCuts);
      each.setCensusVisitor(censusVisitor);
    }
  }

  void noteCandidateSlots(boolean wanted) {
    for (int i = 0; i < markers.length; i++) {
      markers[i].setCandidateSlots(wanted ? candidateSlots[i] : null);
    }
  }

  void handSlotsTo(EvacuationCandidates candidates) {
    for (CandidateRememberedSet each : candidateSlots) {
      candidates.accept(each);
    }
  }

  /**
   * Hears that the mutators hand over their chunks before the next drain. Until then, what only
   * those lead to could pass for being cut out.
   */
  void flushAsked() {
    flushAsked = true;
  }

  synchronized void accept(WordStack chunk) {
    flushed.takeAll(chunk);
    backlogChunks = flushed.chunks() + takenChunks;
  }

  /** Whether so many entries wait that the markers take them before their own work. */
  boolean isBehind() {
    return backlogChunks > mostFlushedChunks / 2;
  }

  /** Whether the entries that wait have used up their share of the limit. */
  boolean isSwamped() {
    return backlogChunks > mostFlushedChunks;
  }

  /** Marks the objects of the entries that wait, and leaves their scanning for later. */
  void absorb() {
    queueFlushed(Integer.MAX_VALUE);
    marker.prune();
  }

  /** Has a mutator mark beside the collector until a time, and returns whether it could. */
  boolean assist(long deadlineNanos) {
    helpOffered = true;
    return pool.assist(deadlineNanos);
  }

  /**
   * Marks for about {@code budget} entries, and returns whether there is nothing left to mark.
   *
   * @param concurrently whether mutators may be running. Then work that proves long may go to all
   *     the markers, whatever the budget, and the {@link DeferredSelectees} wait for {@link
   *     #flushAsked}
   */
  boolean drain(int budget, boolean concurrently) {
    int left = budget;
    while (left > 0) {
      int slice = Math.min(left, Marker.DRAIN_BUDGET);
      int queued = 0;
      if (marker.stack().isEmpty()) {
        queued = overflow.queueOne(marker, epoch);
        if (queued == 0) {
          deferred.drained();
          queued = queueFlushed(slice);
        }
        if (queued == 0 && !processors.stepMarking()) {
          queued = concurrently && !flushAsked ? 0 : deferred.queue(slice);
          if (queued == 0) {
            return true;
          }
        }
      } else if (isBehind()) {
        queued = queueFlushed(slice);
      }
      boolean drained = marker.drain(slice);
      left -= Math.max(slice - marker.unspent(), Math.max(queued, 1));
      if (!drained && concurrently && mayShare && (markers.length > 2 || helpOffered)) {
        sharedStepEnd = System.nanoTime() + SHARED_STEP_NANOS;
        pool.run();
        return false;
      }
    }
    return false;
  }

  private int queueFlushed(int most) {
    synchronized (this) {
      taken.takeAll(flushed);
    }
    int count = 0;
    while (count < most && !taken.isEmpty()) {
      marker.push(taken.pop());
      count++;
    }
    synchronized (this) {
      takenChunks = taken.chunks();
      backlogChunks = flushed.chunks() + takenChunks;
    }
    return count;
  }

  long markedObjects() {
    long objects = 0;
    for (Marker each : markers) {
      objects += each.markedObjects();
    }
    return objects;
  }

  long markedBytes() {
    long bytes = 0;
    for (Marker each : markers) {
      bytes += each.markedBytes();
    }
    return bytes;
  }

  /** The share of the marked bytes that was reached only through selectors now evaluated. */
  double deferredShare() {
    return (double) deferred.bytes() / (double) Math.max(markedBytes(), 1);
  }

  @Override
  public boolean isReached(long ref) {
    return Spaces.level(ref) != level || bitmap.survives(identity(ref), epoch);
  }

  @Override
  public long locate(long ref) {
    return ref;
  }

  @Override
  public long keep(long ref) {
    marker.push(ref);
    return ref;
  }

  @Override
  public long identity(long ref) {
    return identityOf(ref);
  }

  static long identityOf(long ref) {
    long region = SnapshotCursors.regionOf(ref);
    return region != 0 ? region : Refs.address(ref);
  }

  @Override
  public void watch(long identity) {
    bitmap.set(identity, MarkBitmap.WATCHED);
  }

  @Override
  public void unwatch(long identity) {
    if (bitmap.get(identity) == MarkBitmap.WATCHED) {
      bitmap.set(identity, MarkBitmap.otherEpoch(epoch));
    }
  }

  @Override
  public long pollReached() {
    for (Marker each : markers) {
      long identity = each.pollWatched();
      if (identity != 0) {
        return identity;
      }
    }
    return 0;
  }

  @Override
  public void leaveUnmarked(LongPredicate statics) {
    for (UpdateRememberedSet set : updates) {
      set.leaveUnmarked(statics);
    }
  }

  @Override
  public void close() {
    pool.close();
  }
}
