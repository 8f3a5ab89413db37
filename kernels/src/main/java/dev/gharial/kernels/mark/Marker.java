package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.CandidateRememberedSet;
import dev.gharial.kernels.layout.CensusVisitor;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.ShortCuts;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Marks what was in the non-moving heap at the snapshot, for one thread.
 *
 * <h2>Note: what the marker may be handed</h2>
 *
 * <p>Mutators and minor collections write the slots that the marker reads, so a reference may be
 * young, promoted since the snapshot, or the stale address of an object that has moved. All of
 * these have no mark and lie at or above their {@link SnapshotCursors snapshot cursor}, and {@link
 * #claim} turns them away before the object is loaded.
 *
 * <h2>Note: the stack is bounded</h2>
 *
 * <p>Edge enqueueing may push an entry for every pointer in the heap. So a stack that passes its
 * {@linkplain #limitStack limit} is {@linkplain #prune pruned} to one entry for each object that is
 * still to be scanned. If those fill half of it, the rest are left marked and unscanned, for the
 * caller to find again by their marks. See {@code MarkStackTest}.
 */
public abstract class Marker extends Padded {
  /** Draining in calls of this length keeps the loop in its normally compiled form. */
  public static final int DRAIN_BUDGET = 2048;

  /** Flags an entry that is a slot, whose referent may be an indirection or a selector. */
  static final long ORIGIN = 1L << 62;

  /** Flags a reference that node enqueueing has yet to claim. */
  static final long UNCLAIMED = 1L << 61;

  /** Flags an object that has been marked and counted, and is only to be scanned. */
  private static final long COUNTED = 1L << 60;

  /** What every marker is made from. */
  record Parts(int depth, Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {}

  /** References, and {@link PointerArrays slices} for the rest of a long array. */
  final WordStack stack;

  final MarkBitmap bitmap;
  final boolean edges;
  private final SlotVisitor pushSlots = this::pushSlots;
  int epoch = MarkBitmap.FIRST_EPOCH;
  private final WordStack watched;
  private final SlotVisitor pushRefs = this::pushRefs;

  /** Set before a cycle in a heap that has thunks. */
  @Nullable ShortCuts shortCuts;

  /** The selectees of the selectors that this marker has evaluated, which are not yet marked. */
  private final WordStack deferred;

  private boolean holdingBack = true;

  @Nullable CensusVisitor censusVisitor;
  @Nullable CandidateRememberedSet candidateSlots;

  /** The object whose slots are being pushed, outside the fast path. */
  private long holder;

  private final WordStack pruned;
  private LongPredicate overflow = address -> false;
  private int mostChunks = Integer.MAX_VALUE;

  /** The size at which to prune. It is above the limit if the last pruning left too much. */
  private int pruningChunks = Integer.MAX_VALUE;

  /** What the last {@link #drain} left of its budget. */
  int unspent;

  long staticMark;
  long markedObjects;
  long markedBytes;

  Marker(Parts parts) {
    stack = new WordStack(parts.chunks);
    watched = new WordStack(parts.chunks);
    deferred = new WordStack(parts.chunks);
    pruned = new WordStack(parts.chunks);
    bitmap = parts.bitmap;
    edges = parts.enqueue == Enqueue.EDGE;
  }

  /** Starts a cycle. */
  public final void begin(int newEpoch) {
    epoch = newEpoch;
    pruningChunks = mostChunks;
    markedObjects = 0;
    markedBytes = 0;
  }

  /**
   * Short cuts for concurrent marking. It may look only at what was there at the snapshot, since a
   * minor collection may be moving or still writing anything else. It writes with no barrier, so
   * never a pointer into an evacuation candidate.
   */
  public static ShortCuts newShortCuts(MarkBitmap bitmap, boolean selectors) {
    return new ShortCuts(
        selectors,
        ref -> isInSnapshot(bitmap, ref),
        ref ->
            isInSnapshot(bitmap, ref)
                ? !Thunks.isOwner(ref) && !Spaces.isCandidate(ref)
                : Refs.tag(ref) != 0 && SnapshotCursors.isStatic(ref));
  }

  static boolean isInSnapshot(MarkBitmap bitmap, long ref) {
    return bitmap.get(ref) != MarkBitmap.UNMARKED || Refs.address(ref) < SnapshotCursors.of(ref);
  }

  /** With short cuts, marking is not complete until {@link #pollDeferred} has nothing to give. */
  public final void setShortCuts(@Nullable ShortCuts shared) {
    shortCuts = shared;
  }

  /** Returns the selectee of a selector that was evaluated, or 0. The caller must push it. */
  public final long pollDeferred() {
    return deferred.pop();
  }

  /** Sets whether such selectees wait for {@link #pollDeferred}, as at first, or are traced. */
  public final void setHoldingBack(boolean value) {
    holdingBack = value;
  }

  public final void setCensusVisitor(@Nullable CensusVisitor value) {
    censusVisitor = value;
  }

  /** Sets where pointers into evacuation candidates are noted, if they are. */
  public final void setCandidateSlots(@Nullable CandidateRememberedSet value) {
    candidateSlots = value;
  }

  /** Sets the number of this cycle, which static objects and stacks are marked with. */
  public final void setStaticMark(long cycle) {
    staticMark = cycle;
  }

  /**
   * Holds the stack to about this many chunks, from the next cycle on.
   *
   * @param takesOver is offered each marked object that there is no room for, and says whether it
   *     will hand that back to {@link #rescan}
   */
  public final void limitStack(int chunks, LongPredicate takesOver) {
    mostChunks = chunks;
    overflow = takesOver;
  }

  /** Queues an object that is marked, to be scanned again. */
  public final void rescan(long address) {
    stack.push(address | COUNTED);
  }

  /** Returns an object that was {@link MarkBitmap#WATCHED} when it was marked, or 0. */
  public final long pollWatched() {
    return watched.pop();
  }

  /** Queues a root or a referent. */
  public final void push(long ref) {
    if (ref != Refs.NULL && (edges || claim(Refs.address(ref)))) {
      stack.push(ref);
    }
  }

  /**
   * Visits about {@code budget} entries, where a chunk of an array counts as its length. All
   * unfinished work is on the {@link #stack} afterwards.
   *
   * @return whether none is left
   */
  public abstract boolean drain(int budget);

  /** What the last {@link #drain} left of its budget, or less than nothing. */
  public final int unspent() {
    return unspent;
  }

  public final WordStack stack() {
    return stack;
  }

  public final long markedObjects() {
    return markedObjects;
  }

  public final long markedBytes() {
    return markedBytes;
  }

  /** Visits any entry of the stack, and returns its cost. */
  final int visit(long entry) {
    if (stack.chunks() > pruningChunks) {
      prune();
    }
    if (entry < 0) {
      return scanChunk(PointerArrays.sliceArray(entry), PointerArrays.sliceCard(entry));
    }
    if (!mark(entry)) {
      return 1;
    }
    long address = Refs.address(entry);
    long header = Memory.load(address);
    holder = address;
    if ((header & Header.COMPLEX) != 0) {
      return scanComplex(address, header);
    }
    long first = address + WORD_BYTES;
    pushSlots(first, first + (long) Header.pointers(header) * WORD_BYTES);
    return 1;
  }

  /** Does all for an entry but the scan, and returns whether that is due. It is not a slice. */
  private boolean mark(long entry) {
    long address = Refs.address(entry);
    if (entry >= ORIGIN) {
      shortCut(address);
      return false;
    }
    if ((entry & COUNTED) != 0) {
      return true;
    }
    if ((edges || entry >= UNCLAIMED) && !claim(address)) {
      return false;
    }
    long header = Memory.load(address);
    markedObjects++;
    markedBytes += (header & Header.FIXED) == 0 ? Closures.sizeBytes(address, header) : 0;
    if (censusVisitor != null) {
      censusVisitor.reached(address, address, header);
    }
    return (header & Header.COMPLEX) != 0 || Header.pointers(header) != 0;
  }

  /** Marks all that the stack leads to directly, and keeps only what is still to be scanned. */
  public final void prune() {
    for (long entry = stack.pop(); entry != 0; entry = stack.pop()) {
      if (entry < 0) {
        pruned.push(entry);
      } else if (mark(entry)
          && (pruned.chunks() <= mostChunks / 2 || !overflow.test(Refs.address(entry)))) {
        pruned.push(Refs.address(entry) | COUNTED);
      }
    }
    stack.takeAll(pruned);
    pruningChunks = Math.max(mostChunks, stack.chunks() + stack.chunks() / 2);
  }

  /** Marks an object, and returns whether the caller must scan it. */
  private boolean claim(long address) {
    int mark = bitmap.get(address);
    if (mark == epoch) {
      return false;
    }
    if (mark == MarkBitmap.UNMARKED) {
      long cursor = SnapshotCursors.of(address);
      if (address >= cursor) {
        return cursor < 0 && claimFixed(address, cursor);
      }
    } else if (mark == MarkBitmap.WATCHED) {
      watched.push(address);
    }
    return bitmap.claim(address, epoch);
  }

  private boolean claimFixed(long address, long cursor) {
    if (cursor == SnapshotCursors.STATIC) {
      return StaticMarks.claim(address, staticMark);
    }
    push(SnapshotCursors.regionOf(address));
    return false;
  }

  /** Points a slot past an indirection or a selector. What it held is marked all the same. */
  private void shortCut(long slot) {
    long ref = Memory.load(slot);
    long shorter = shortCuts == null ? ref : shortCuts.follow(ref);
    if (shorter != ref) {
      // Loses to a mutator that has written the slot since, as it must.
      Memory.compareAndExchange(slot, ref, shorter);
    }
  }

  private void pushSlots(long first, long end) {
    if (shortCuts != null) {
      for (long slot = first; slot != end; slot += WORD_BYTES) {
        long ref = Memory.load(Refs.address(slot));
        if (ref != Refs.NULL && Refs.tag(ref) == 0) {
          stack.push(slot | ORIGIN);
        }
      }
    }
    pushRefs(first, end);
  }

  private void pushRefs(long first, long end) {
    if (candidateSlots != null) {
      candidateSlots.note(holder, first, end);
    }
    // Testing with != keeps C2 from unrolling a loop that nearly always runs once or twice.
    for (long slot = first; slot != end; slot += WORD_BYTES) {
      push(Memory.load(Refs.address(slot)));
    }
  }

  private int scanComplex(long address, long header) {
    if (Header.type(header).isPointerArray()) {
      return scanChunk(address, 0);
    }
    if (Header.is(header, ClosureType.STACK)) {
      // A frame's words change their meaning, so none of them is updated later.
      Stacks.scanOnce(address, staticMark, pushRefs);
      return 1 + (int) (Stacks.sizeBytes(address) / WORD_BYTES);
    }
    if (!Header.is(header, ClosureType.SELECTOR) || !cutOutSelectee(address, header)) {
      Closures.forEachPointer(address, header, pushSlots);
    }
    return 1;
  }

  /** Scans a selector if it can be made an indirection, and returns whether it could. */
  private boolean cutOutSelectee(long selector, long header) {
    long slot = Thunks.indirecteeSlot(selector);
    long selectee = Memory.load(Refs.field(selector, Thunks.SELECTEE));
    if (shortCuts == null
        || shortCuts.follow(selector) == selector
        // The result goes unrecorded if a mutator claims the selectee meanwhile.
        || Memory.load(slot) == Refs.NULL
        || Memory.compareAndExchange(selector, header, Thunks.retyped(header, Thunks.INDIRECTION))
            != header) {
      return false;
    }
    pushSlots(slot, slot + WORD_BYTES);
    // A mutator may have read the selectee already, so this cycle must keep it.
    if (holdingBack && selectee != Refs.NULL && bitmap.get(selectee) != epoch) {
      deferred.push(selectee);
    } else {
      push(selectee);
    }
    return true;
  }

  private int scanChunk(long array, int card) {
    holder = array;
    int length = PointerArrays.lengthAcquire(array);
    int nextCard = card + PointerArrays.CHUNK_CARDS;
    if (nextCard < PointerArrays.cards(length)) {
      stack.push(PointerArrays.slice(array, nextCard));
    }
    long first = PointerArrays.cardStart(array, card, length);
    long end = PointerArrays.cardStart(array, nextCard, length);
    pushSlots(first, end);
    return 1 + (int) (end - first) / WORD_BYTES;
  }
}
