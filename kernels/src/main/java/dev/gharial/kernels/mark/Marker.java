package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Crossings;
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
import dev.gharial.kernels.layout.Witness;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;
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
 */
public abstract sealed class Marker extends Padded permits PlainMarker, FifoMarker, BatchMarker {
  /** Draining in calls of this length keeps the loop in its normally compiled form. */
  public static final int DRAIN_BUDGET = 2048;

  /** Flags an entry that is a slot, whose referent may be an indirection or a selector. */
  private static final long ORIGIN = 1L << 62;

  private static final long ONE_OBJECT = 1L << Integer.SIZE;

  /** References, and {@link PointerArrays slices} for the rest of a long array. */
  final WordStack stack;

  final MarkBitmap bitmap;
  private final boolean edges;
  private final SlotVisitor pushSlots = this::pushSlots;
  private int epoch = MarkBitmap.FIRST_EPOCH;
  private final WordStack watched;
  private final SlotVisitor pushRefs = this::pushRefs;

  /** Set before a cycle in a heap that has thunks. */
  private @Nullable ShortCuts shortCuts;

  /** The selectees of the selectors that this marker has evaluated, which are not yet marked. */
  private final WordStack cutOut;

  private boolean holdingBack = true;

  private @Nullable Witness witness;
  private @Nullable Crossings crossings;

  /** The object whose slots are being pushed, outside the fast path. */
  private long holder;

  private long staticMark;
  private long markedObjects;
  private long markedBytes;

  Marker(Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    this.stack = new WordStack(chunks);
    this.watched = new WordStack(chunks);
    this.cutOut = new WordStack(chunks);
    this.bitmap = bitmap;
    this.edges = enqueue == Enqueue.EDGE;
  }

  /** Starts a cycle. */
  public final void begin(int newEpoch) {
    epoch = newEpoch;
    markedObjects = 0;
    markedBytes = 0;
  }

  /**
   * Short cuts for concurrent marking. It may look only at what was there at the snapshot, since a
   * minor collection may be moving or still writing anything else. It writes with no barrier, so
   * never a pointer into a leaving segment.
   */
  public static ShortCuts newShortCuts(MarkBitmap bitmap, boolean selectors) {
    return new ShortCuts(
        selectors,
        ref -> isInSnapshot(bitmap, ref),
        ref ->
            isInSnapshot(bitmap, ref)
                ? !Thunks.isOwner(ref) && !Spaces.isLeaving(ref)
                : Refs.tag(ref) != 0 && SnapshotCursors.isStatic(ref));
  }

  private static boolean isInSnapshot(MarkBitmap bitmap, long ref) {
    return bitmap.get(ref) != MarkBitmap.UNMARKED || Refs.address(ref) < SnapshotCursors.of(ref);
  }

  /** With short cuts, marking is not complete until {@link #pollCutOut} has nothing to give. */
  public final void setShortCuts(@Nullable ShortCuts shared) {
    shortCuts = shared;
  }

  /** Returns the selectee of a selector that was evaluated, or 0. The caller must push it. */
  public final long pollCutOut() {
    return cutOut.pop();
  }

  /** Sets whether such selectees wait for {@link #pollCutOut}, as at first, or are traced. */
  public final void setHoldingBack(boolean value) {
    holdingBack = value;
  }

  public final void setWitness(@Nullable Witness value) {
    witness = value;
  }

  /** Sets where pointers into leaving segments are noted, if they are. */
  public final void setCrossings(@Nullable Crossings value) {
    crossings = value;
  }

  /** Sets the number of this cycle, which static objects and stacks are marked with. */
  public final void setStaticMark(long cycle) {
    staticMark = cycle;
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

  public final WordStack stack() {
    return stack;
  }

  public final long markedObjects() {
    return markedObjects;
  }

  public final long markedBytes() {
    return markedBytes;
  }

  /** Visits the entries of a ring from {@code first} up to {@code end}, and returns their cost. */
  final int visitAll(long[] ring, int first, int end) {
    int cost = 0;
    int next = first;
    while (next != end) {
      boolean general = stack.top() == 0 || witness != null || crossings != null;
      int stopped = next;
      if (!general) {
        stopped = edges ? visitSmallEdges(ring, next, end) : visitSmallNodes(ring, next, end);
      }
      cost += stopped - next;
      next = stopped;
      if (next != end) {
        cost += visit(ring[next++ & ring.length - 1]);
      }
    }
    return cost;
  }

  /**
   * The fast path of edge enqueueing: visits small pointers-first objects, and returns the index of
   * the first entry that needs anything else. It makes no call, so its state stays in registers.
   */
  private int visitSmallEdges(long[] ring, int first, int end) {
    long top = stack.top();
    // Counts objects in its high half and words in its low half, to save a register.
    long tally = 0;
    int next = first;
    for (; next != end; next++) {
      long entry = ring[next & ring.length - 1];
      if (entry >>> Memory.ADDRESS_BITS != 0) {
        if (needsNoShortCut(entry)) {
          continue;
        }
        break;
      }
      long address = Refs.address(entry);
      int mark = bitmap.get(address);
      long cursor = mark == MarkBitmap.UNMARKED ? SnapshotCursors.of(address) : Long.MAX_VALUE;
      if (cursor < 0 || mark == MarkBitmap.WATCHED) {
        break;
      }
      if (mark == epoch || address >= cursor) {
        continue;
      }
      long header = Memory.load(address);
      int pointers = Header.pointers(header);
      if ((header & Header.COMPLEX) != 0 || !WordStack.hasRoom(top, 2 * pointers)) {
        break;
      }
      if (!bitmap.claim(address, epoch)) {
        continue;
      }
      tally += ONE_OBJECT + Header.words(header);
      if (pointers > 0) {
        top = pushField(top, address, 0);
        if (pointers > 1) {
          top = pushField(top, address, 1);
          // The mask keeps C2 from unrolling so short a loop.
          for (int field = 2; field != pointers; field = field + 1 & Header.MAX_SIMPLE_WORDS) {
            top = pushField(top, address, field & Header.MAX_SIMPLE_WORDS);
          }
        }
      }
    }
    endFastPath(top, tally);
    return next;
  }

  /** As {@link #visitSmallEdges}, for node enqueueing, whose entries are marked already. */
  private int visitSmallNodes(long[] ring, int first, int end) {
    long top = stack.top();
    long tally = 0;
    int next = first;
    for (; next != end; next++) {
      long entry = ring[next & ring.length - 1];
      if (entry >>> Memory.ADDRESS_BITS != 0) {
        if (needsNoShortCut(entry)) {
          continue;
        }
        break;
      }
      long address = Refs.address(entry);
      long header = Memory.load(address);
      int pointers = Header.pointers(header);
      if ((header & Header.COMPLEX) != 0 || !WordStack.hasRoom(top, 2 * pointers)) {
        break;
      }
      if (pointers > 0) {
        top = claimField(top, address, 0);
        if (pointers > 1) {
          top = claimField(top, address, 1);
          for (int field = 2; field != pointers; field = field + 1 & Header.MAX_SIMPLE_WORDS) {
            top = claimField(top, address, field & Header.MAX_SIMPLE_WORDS);
          }
        }
        if (top < 0) {
          // The general path scans it again, and passes over the referents that are marked by now.
          top = ~top;
          break;
        }
      }
      tally += ONE_OBJECT + Header.words(header);
    }
    endFastPath(top, tally);
    return next;
  }

  private void endFastPath(long top, long tally) {
    markedObjects += tally / ONE_OBJECT;
    markedBytes += (tally & ONE_OBJECT - 1) * WORD_BYTES;
    stack.setTop(top);
  }

  private long pushField(long top, long address, int field) {
    long slot = Refs.field(address, field);
    long ref = Memory.load(slot);
    return ref == Refs.NULL ? top : pushOn(pushOrigin(top, slot, ref), ref);
  }

  /**
   * Marks and pushes a referent. If that needs the general path, it returns the complement of the
   * top, and given such a top it does nothing.
   */
  private long claimField(long top, long address, int field) {
    long slot = Refs.field(address, field);
    long ref = Memory.load(slot);
    if (ref == Refs.NULL || top < 0) {
      return top;
    }
    long referent = Refs.address(ref);
    int mark = bitmap.get(referent);
    long cursor = mark == MarkBitmap.UNMARKED ? SnapshotCursors.of(referent) : Long.MAX_VALUE;
    if (cursor < 0 || mark == MarkBitmap.WATCHED) {
      return ~top;
    }
    long above = pushOrigin(top, slot, ref);
    return mark != epoch && referent < cursor && bitmap.claim(referent, epoch)
        ? pushOn(above, ref)
        : above;
  }

  private long pushOrigin(long top, long slot, long ref) {
    return shortCuts != null && Refs.tag(ref) == 0 ? pushOn(top, slot | ORIGIN) : top;
  }

  private static long pushOn(long top, long word) {
    Memory.store(Refs.address(top) + WORD_BYTES, word);
    return top + WORD_BYTES;
  }

  /**
   * Whether an entry is a slot whose referent is plainly neither an indirection nor a selector,
   * since their headers are complex. As in {@link #claim}, only an object with a mark is loaded.
   */
  private boolean needsNoShortCut(long entry) {
    if (entry < 0) {
      return false;
    }
    long referent = Refs.address(Memory.load(Refs.address(entry)));
    return bitmap.get(referent) != MarkBitmap.UNMARKED
        && (Memory.load(referent) & Header.COMPLEX) == 0;
  }

  /** Visits any entry of the stack, and returns its cost. */
  final int visit(long entry) {
    if (entry < 0) {
      return scanChunk(PointerArrays.sliceArray(entry), PointerArrays.sliceCard(entry));
    }
    long address = Refs.address(entry);
    if (entry >= ORIGIN) {
      shortCut(address);
      return 1;
    }
    if (edges && !claim(address)) {
      return 1;
    }
    long header = Memory.load(address);
    holder = address;
    markedObjects++;
    if (witness != null) {
      witness.reached(address, address, header);
    }
    if ((header & Header.COMPLEX) != 0) {
      return scanComplex(address, header);
    }
    markedBytes += (long) Header.words(header) * WORD_BYTES;
    long first = address + WORD_BYTES;
    pushSlots(first, first + (long) Header.pointers(header) * WORD_BYTES);
    return 1;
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
    if (crossings != null) {
      crossings.note(holder, first, end);
    }
    // Testing with != keeps C2 from unrolling a loop that nearly always runs once or twice.
    for (long slot = first; slot != end; slot += WORD_BYTES) {
      push(Memory.load(Refs.address(slot)));
    }
  }

  private int scanComplex(long address, long header) {
    markedBytes += (header & Header.FIXED) == 0 ? Closures.sizeBytes(address, header) : 0;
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
      cutOut.push(selectee);
    } else {
      push(selectee);
    }
    return true;
  }

  private int scanChunk(long array, int card) {
    holder = array;
    int length = PointerArrays.length(array);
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
