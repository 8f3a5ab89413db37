package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;

/**
 * Copies small pointers-first objects from one space to one level, and scans each as it copies it.
 * A referent in the same aligned <em>region</em> as its holder is copied next, depth first and in
 * the order of the fields, so that what was close together stays so. Any other is put off: its slot
 * goes on the scavenger's stack.
 *
 * <p>A region lies within a block, so a near referent is in its holder's space, and is bound for
 * the same level with no test. The loop makes no call, because C2 keeps no value in a register
 * across one.
 */
final class NearCopier extends Padded {
  /** Why the loop stopped, unless it returns the size in words of an object it has no room for. */
  private static final int DONE = 0;

  private static final int RARE = -1;

  private static final int PAIR_BYTES = 2 * WORD_BYTES;

  private final Scavenger scavenger;
  private final Evacuator evacuator;
  private final WordStack far;

  /** The newest pair of an entry and its referent. The chunk's first pair is not used. */
  private long top;

  NearCopier(Scavenger scavenger) {
    this.scavenger = scavenger;
    evacuator = scavenger.evacuator;
    far = scavenger.stack;
  }

  void placeStack(long chunk) {
    top = chunk;
  }

  /** Adds one of a wave's entries. The referent is the one that the caller has tested. */
  void push(long entry, long ref) {
    top = put(top + PAIR_BYTES, entry, ref);
  }

  private long pop() {
    top -= PAIR_BYTES;
    return Memory.load(top, PAIR_BYTES);
  }

  /** Scavenges the entries, whose referents all go from one space to one level. */
  void copyAll(int space, int level, long regionBytes) {
    while (!isEmpty(top)) {
      // A word that is copied takes a word of one stack, or two of the other, at most.
      long allowance = Math.min(scavenger.stackRoom(), (WordStack.room(top) - PAIR_BYTES) / 2);
      if (allowance < Scavenger.LEAST_ROOM) {
        while (!isEmpty(top)) {
          far.push(pop());
        }
        return;
      }
      long before = evacuator.copiedBytes;
      int stop = copy(level, regionBytes, allowance);
      evacuator.countRecopied(space, evacuator.copiedBytes - before);
      if (stop == RARE || stop * WORD_BYTES > Scavenger.LEAST_ROOM) {
        scavenger.scavenge(pop());
      } else if (stop != DONE) {
        evacuator.runWithRoom(level, stop);
      }
    }
  }

  /**
   * Copies up to {@code allowance} bytes. The entry in hand has its place at {@code top}. For
   * cells, {@code cursor} only counts the bytes.
   */
  private int copy(int level, long regionBytes, long allowance) {
    boolean parallel = evacuator.parallel;
    BumpAllocator[] runs = evacuator.inSegments(level) ? evacuator.runs : null;
    BumpAllocator chunk = evacuator.allocator(level);
    long start = chunk.cursor();
    long cursor = start;
    long limit = runs == null ? Math.min(chunk.limit(), start + allowance) : start + allowance;
    int settled = Spaces.ofLevel(level);
    long top = this.top;
    long entry = Memory.load(top, 0);
    long ref = Memory.load(top, WORD_BYTES);
    int stop = DONE;
    while (true) {
      long header = Memory.load(ref, 0);
      if ((header & Evacuator.NOT_PLAIN) == 0) {
        long bytes = Header.bytes(header);
        BumpAllocator run = runs == null ? null : runs[Header.words(header)];
        if (cursor + bytes > limit || (run != null && !run.hasCell() && !run.nextRun())) {
          stop = Header.words(header);
          break;
        }
        long copy = run == null ? cursor : run.cursor();
        if (!Evacuator.forward(ref, header, copy, parallel)) {
          continue;
        }
        cursor += bytes;
        if (run != null) {
          run.takeCell();
        }
        Memory.store(entry, 0, copy + Refs.tag(ref));
        Memory.store(copy, 0, header & ~Header.DIRTY);
        long origin = PendingSlots.origin(copy, level);
        long pointerBytes = Header.pointerBytes(header);
        if (bytes > 2 * WORD_BYTES) {
          // The mask keeps C2 from unrolling so short a loop.
          for (long offset = bytes - WORD_BYTES;
              offset != 2 * WORD_BYTES;
              offset = offset - WORD_BYTES & Header.OFFSET_MASK) {
            long value = copyWord(ref, copy, offset);
            if (offset <= pointerBytes) {
              top = found(PendingSlots.at(origin, offset), value, ref, regionBytes, settled, top);
            }
          }
          long second = copyWord(ref, copy, 2 * WORD_BYTES);
          if (pointerBytes > WORD_BYTES) {
            top =
                found(
                    PendingSlots.at(origin, 2 * WORD_BYTES),
                    second,
                    ref,
                    regionBytes,
                    settled,
                    top);
          }
        }
        long first = copyWord(ref, copy, WORD_BYTES);
        if (pointerBytes != 0) {
          entry = PendingSlots.at(origin, WORD_BYTES);
          if (isNear(first, ref, regionBytes)) {
            ref = first;
            continue;
          }
          putOff(entry, first, settled);
        }
      } else {
        long value = standIn(ref, header);
        if (value == ref || limit - cursor < WORD_BYTES) {
          stop = RARE;
          break;
        }
        Memory.store(entry, 0, value);
        limit -= WORD_BYTES;
        putOff(entry, value, settled);
      }
      top -= PAIR_BYTES;
      if (isEmpty(top)) {
        break;
      }
      entry = Memory.load(top, 0);
      ref = Memory.load(top, WORD_BYTES);
    }
    this.top = put(top, entry, ref);
    evacuator.copiedBytes += cursor - start;
    chunk.take(runs == null ? cursor - start : 0);
    return stop;
  }

  private static long copyWord(long from, long to, long offset) {
    long value = Memory.load(from, offset);
    Memory.store(to, offset, value);
    return value;
  }

  /** Files a slot on one stack or the other, if it needs scavenging, and returns the free place. */
  private long found(long entry, long ref, long holder, long regionBytes, int settled, long place) {
    if (isNear(ref, holder, regionBytes)) {
      return put(place, entry, ref) + PAIR_BYTES;
    }
    putOff(entry, ref, settled);
    return place;
  }

  private static boolean isNear(long ref, long holder, long regionBytes) {
    return Long.compareUnsigned(ref ^ holder, regionBytes) < 0;
  }

  private void putOff(long entry, long ref, int settled) {
    if (ref != Refs.NULL && Spaces.of(ref) < settled) {
      far.pushWithinChunk(entry);
    }
  }

  private static long put(long place, long entry, long ref) {
    Memory.store(place, 0, entry);
    Memory.store(place, WORD_BYTES, ref);
    return place;
  }

  private static boolean isEmpty(long top) {
    return (top & ChunkSource.CHUNK_BYTES - 1) == 0;
  }

  /** An object's copy, the value of an evaluated thunk, or else the reference itself. */
  private static long standIn(long ref, long header) {
    if ((header & Header.FORWARDED) != 0) {
      return header - Header.FORWARDED + Refs.tag(ref);
    }
    if (!Header.is(header, ClosureType.INDIRECTION)) {
      return ref;
    }
    long indirectee = Memory.load(ref, WORD_BYTES);
    return Refs.tag(indirectee) != 0 ? indirectee : ref;
  }
}
