package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;

/**
 * Copies the referents of a wave in order, and puts off every slot that it finds in them. Where few
 * pointers are near, that saves a {@link NearCopier}'s test of each, which no branch predictor can
 * learn. As there, the loop makes no call.
 */
final class ScatteredCopier {
  private final Scavenger scavenger;
  private final Evacuator evacuator;
  private final WordStack stack;

  ScatteredCopier(Scavenger scavenger) {
    this.scavenger = scavenger;
    evacuator = scavenger.evacuator;
    stack = scavenger.stack;
  }

  /** Scavenges the entries from {@code first} up to {@code end}. */
  void copyAll(long first, long end) {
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
    // A word that is copied takes a word of the stack at most.
    long allowance = scavenger.stackRoom();
    boolean parallel = evacuator.parallel;
    BumpAllocator[] runs = evacuator.inSegments(level) ? evacuator.runs : null;
    BumpAllocator chunk = evacuator.allocator(level);
    long start = chunk.cursor();
    long cursor = start;
    long limit = runs == null ? Math.min(chunk.limit(), start + allowance) : start + allowance;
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
      BumpAllocator run = runs == null ? null : runs[Header.words(header)];
      if (cursor + bytes > limit || (run != null && !run.hasCell() && !run.nextRun())) {
        break;
      }
      long copy = run == null ? cursor : run.cursor();
      if (!Evacuator.forward(ref, header, copy, parallel)) {
        break;
      }
      cursor += bytes;
      if (run != null) {
        run.takeCell();
      }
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
    evacuator.copiedBytes += cursor - start;
    evacuator.countRecopied(space, cursor - start);
    chunk.take(runs == null ? cursor - start : 0);
    return next;
  }
}
