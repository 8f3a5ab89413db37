package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.kernels.memory.WordStack;

/**
 * Takes slots from the stack a <em>wave</em> at a time, and prefetches their referents while it
 * copies those of the wave before. Every slot that it finds goes back on the stack, so it follows
 * no pointer that has not been prefetched. The loop makes no call, as in {@link DepthFirstCopier}.
 */
final class WaveCopier extends Padded {
  private static final int WAVE_SLOTS = 32;
  private static final int WAVE_BYTES = WAVE_SLOTS * WORD_BYTES;

  /** From an entry to what its slot held. Two waves share a chunk. */
  private static final int REFERENT = 2 * WAVE_BYTES;

  /** The loop begins with this many bytes of stack at least. */
  private static final int LEAST_ROOM = 512;

  private final Scavenger scavenger;
  private final Evacuator evacuator;
  private final WordStack stack;

  /** The place of the latest wave, and whether that is still to be copied. */
  private long wave;

  private boolean waiting;

  WaveCopier(Scavenger scavenger) {
    this.scavenger = scavenger;
    evacuator = scavenger.evacuator;
    stack = scavenger.stack;
  }

  boolean isWaiting() {
    return waiting;
  }

  long firstWaiting() {
    return Memory.load(wave, 0);
  }

  /**
   * Takes a wave if one is wanted and the stack has a whole one, and copies the wave before.
   * Returns whether it did either.
   */
  boolean step(boolean wanted) {
    long earlier = waiting ? wave : 0;
    waiting = wanted && WordStack.wordsInChunk(stack.top()) >= WAVE_SLOTS;
    if (waiting) {
      wave = wave == 0 ? evacuator.chunks.takeChunk() : wave ^ WAVE_BYTES;
      take(wave);
    }
    if (earlier != 0) {
      copyAll(earlier, earlier + WAVE_BYTES);
    }
    return waiting || earlier != 0;
  }

  private void take(long place) {
    long top = stack.top() - WAVE_BYTES;
    stack.setTop(top);
    for (int offset = 0; offset < WAVE_BYTES; offset += WORD_BYTES) {
      long entry = Memory.load(top + WORD_BYTES, offset);
      Memory.store(place, offset, entry);
      Memory.store(place + REFERENT, offset, entry < 0 ? Refs.NULL : Memory.load(entry, 0));
    }
    Prefetch.objects(place + REFERENT, place + REFERENT + WAVE_BYTES - WORD_BYTES);
  }

  private void copyAll(long first, long end) {
    for (long next = first; next != end; ) {
      long model = Memory.load(next, 0);
      int space = model < 0 ? Spaces.NONE : Spaces.of(Memory.load(model, 0));
      int level = scavenger.plainDestination(model, space);
      long stopped = level == Spaces.NONE ? next : copyRun(next, end, space, level);
      if (stopped == next) {
        scavenger.scavenge(model);
        stopped += WORD_BYTES;
      }
      next = stopped;
    }
  }

  /** Returns the place of the first entry that does not go the way of the first, or is rare. */
  private long copyRun(long first, long end, int space, int level) {
    if (stack.top() == 0 || WordStack.room(stack.top()) < LEAST_ROOM) {
      stack.beginChunk();
    }
    // A word that is copied takes a word of the stack at most.
    long allowance = WordStack.room(stack.top());
    boolean parallel = evacuator.parallel;
    BumpAllocator[] runs = evacuator.runs[level];
    long left = allowance;
    int settled = Spaces.ofLevel(level);
    long model = Memory.load(first, 0);
    long top = stack.top();
    long next = first;
    for (; next != end; next += WORD_BYTES) {
      long entry = Memory.load(next, 0);
      long ref = Memory.load(entry, 0);
      long header = Memory.load(ref, 0);
      if (!PendingSlots.areAlike(entry, model) || Spaces.of(ref) != space) {
        break;
      }
      if ((header & Evacuator.NOT_PLAIN) != 0) {
        if ((header & Header.FORWARDED) == 0 || Spaces.of(header) < settled) {
          break;
        }
        Memory.store(entry, 0, header - Header.FORWARDED + Refs.tag(ref));
        continue;
      }
      long bytes = Header.bytes(header);
      BumpAllocator run = runs[Header.words(header)];
      if (bytes > left || !run.findRoom(bytes)) {
        break;
      }
      long copy = run.cursor();
      if (!Evacuator.forward(ref, header, copy, parallel)) {
        break;
      }
      left -= bytes;
      run.take(run.roundUp((int) bytes));
      Memory.store(entry, 0, copy + Refs.tag(ref));
      Memory.store(copy, 0, header & ~Header.DIRTY);
      long pointerBytes = Header.pointerBytes(header);
      long slot = PendingSlots.origin(copy, level);
      for (long offset = WORD_BYTES;
          offset != bytes;
          offset = offset + WORD_BYTES & Header.OFFSET_MASK) {
        long value = Memory.load(ref, offset);
        Memory.store(copy, offset, value);
        slot = PendingSlots.at(slot, WORD_BYTES);
        if (offset <= pointerBytes && Spaces.of(value) < settled) {
          Memory.store(top, WORD_BYTES, slot);
          top += WORD_BYTES;
        }
      }
    }
    stack.setTop(top);
    evacuator.count(space, allowance - left);
    return next;
  }
}
