package dev.gharial.kernels.mark;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;

/**
 * The fast path that the mark loops share, for small pointers-first objects. Its loops make no
 * call, so that their state stays in registers, and leave whatever is rare to {@link #visit}.
 */
abstract class FastMarker extends Marker {
  /** In place of a stack's top, or a verdict on a reference: it needs the general path. */
  private static final int RARE = -1;

  private static final int PASS = 0;
  private static final int DUE = 1;

  /** A longer array is marked a chunk at a time. */
  private static final int CHUNK_POINTER_BYTES =
      PointerArrays.CHUNK_CARDS * PointerArrays.CARD_ELEMENTS * WORD_BYTES;

  FastMarker(Parts parts) {
    super(parts);
  }

  /** Visits the entries from {@code first} up to {@code end}, and returns their cost. */
  int visitAll(long first, long end) {
    int cost = 0;
    for (long next = first; next != end; ) {
      long stopped = censusVisitor == null ? visitSmall(next, end) : next;
      cost += (int) (stopped - next) / WORD_BYTES;
      next = stopped;
      if (next != end) {
        cost += visit(Memory.load(next, 0));
        next += WORD_BYTES;
      }
    }
    return cost;
  }

  /** Returns the place of the first entry that needs the general path. */
  private long visitSmall(long first, long end) {
    long top = stack.top();
    long next = first;
    for (; next != end; next += WORD_BYTES) {
      long after = tryVisit(Memory.load(next, 0), top);
      if (after == RARE) {
        break;
      }
      top = after;
    }
    stack.setTop(top);
    return next;
  }

  /**
   * Pops and visits entries with no prefetch, while the stack's top chunk holds at most {@code
   * mostEntries}. It visits one at least, which there must be, and returns the cost.
   */
  int visitDepthFirst(int budget, int mostEntries) {
    long top = stack.top();
    int left = budget;
    while (censusVisitor == null
        && left > 0
        && Integer.compareUnsigned(WordStack.wordsInChunk(top) - 1, mostEntries) < 0) {
      long after = tryVisit(Memory.load(top, 0), top - WORD_BYTES);
      if (after == RARE) {
        break;
      }
      top = after;
      left--;
    }
    stack.setTop(top);
    return left == budget ? visit(stack.pop()) : budget - left;
  }

  /** Visits an entry and returns the stack's new top, or does nothing and returns {@link #RARE}. */
  private long tryVisit(long entry, long stackTop) {
    if (entry >>> Memory.ADDRESS_BITS != 0) {
      return entry >= ORIGIN && !mayStandForAnother(entry) ? stackTop : RARE;
    }
    long address = Refs.address(entry);
    int verdict = edges ? examine(address) : DUE;
    if (verdict != DUE) {
      return verdict == PASS ? stackTop : RARE;
    }
    long header = Memory.load(address, 0);
    long bytes = Header.bytes(header);
    long pointerBytes = Header.pointerBytes(header);
    // The word before the first pointer.
    long base = address;
    if ((header & Header.COMPLEX) != 0) {
      base += WORD_BYTES;
      // Pairs with the release in PointerArrays.extend.
      long length = Memory.loadAcquire(address, WORD_BYTES);
      bytes = Closures.arrayBytes(header, length);
      pointerBytes = Closures.arrayPointerBytes(header, length);
      if (bytes == 0 || pointerBytes > CHUNK_POINTER_BYTES) {
        return RARE;
      }
    }
    if (!WordStack.hasRoom(stackTop, 2 * pointerBytes)
        || (candidateSlots != null && pointsIntoCandidate(base, pointerBytes))) {
      return RARE;
    }
    if (edges && !bitmap.claim(address, epoch)) {
      return stackTop;
    }
    markedObjects++;
    markedBytes += bytes;
    long top = stackTop;
    // The mask tells C2 the range of the offset, and keeps it from unrolling so short a loop.
    for (long offset = pointerBytes;
        offset != 0;
        offset = offset - WORD_BYTES & Header.OFFSET_MASK) {
      top = pushSlot(base, offset, top);
    }
    return top;
  }

  /** Whether an object is {@link #DUE} to be marked. As in {@code claim}, it is not loaded. */
  private int examine(long address) {
    int mark = bitmap.get(address);
    if (mark == epoch) {
      return PASS;
    }
    if (mark != MarkBitmap.UNMARKED) {
      return mark == MarkBitmap.WATCHED ? RARE : DUE;
    }
    long cursor = SnapshotCursors.of(address);
    if (address < cursor) {
      return DUE;
    }
    return cursor >= 0
            || cursor == SnapshotCursors.NEW_STATIC
            || (cursor == SnapshotCursors.STATIC && StaticMarks.isMarked(address, staticMark))
        ? PASS
        : RARE;
  }

  private long pushSlot(long address, long offset, long stackTop) {
    long ref = Memory.load(address, offset);
    if (ref == Refs.NULL) {
      return stackTop;
    }
    long top =
        shortCuts != null && Refs.tag(ref) == 0
            ? pushOn(stackTop, address + offset | ORIGIN)
            : stackTop;
    if (edges) {
      return pushOn(top, ref);
    }
    int verdict = examine(Refs.address(ref));
    if (verdict == RARE) {
      return pushOn(top, ref | UNCLAIMED);
    }
    return verdict == DUE && bitmap.claim(Refs.address(ref), epoch) ? pushOn(top, ref) : top;
  }

  private static long pushOn(long top, long word) {
    Memory.store(top, WORD_BYTES, word);
    return top + WORD_BYTES;
  }

  /** Whether a slot holds an indirection or a selector that the marker may look into. */
  private boolean mayStandForAnother(long origin) {
    long referent = Refs.address(Memory.load(Refs.address(origin)));
    return isInSnapshot(bitmap, referent) && Thunks.mayStandForAnother(Memory.load(referent));
  }

  private static boolean pointsIntoCandidate(long address, long pointerBytes) {
    for (long offset = pointerBytes;
        offset != 0;
        offset = offset - WORD_BYTES & Header.OFFSET_MASK) {
      if (Spaces.isCandidate(Memory.load(address, offset))) {
        return true;
      }
    }
    return false;
  }
}
