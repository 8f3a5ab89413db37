package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;

/**
 * Copies small pointers-first objects from the top of the stack, depth first and in the order of
 * the fields, so that what was built together stays together. It takes the slots of holders at one
 * level whose referents are bound for that same level.
 *
 * <p>The loops make no call, because C2 keeps no value in a register across one, even on a path
 * that is rarely taken.
 */
final class DepthFirstCopier extends Padded {
  private final Evacuator evacuator;
  private final WordStack stack;
  private final boolean eager;
  private int budget;

  DepthFirstCopier(Evacuator evacuator, boolean eagerPromotion) {
    this.evacuator = evacuator;
    stack = evacuator.pending.stack;
    eager = eagerPromotion;
  }

  /** Takes about this many slots from a stack that is not empty. Returns whether it took any. */
  boolean copySome(int slots) {
    long entry = Memory.load(stack.top(), 0);
    int level = PendingSlots.level(entry);
    // A slice has a card's number where a slot has its level.
    if (entry < 0 || level < evacuator.leastLevel) {
      return false;
    }
    int youngest = eager || level == evacuator.leastLevel ? Spaces.NURSERY : level - 1;
    int oldest = level == evacuator.oldestLevel ? level : level - 1;
    int leastSpace = Spaces.ofLevel(youngest) | Spaces.CONDEMNED;
    int span = Spaces.ofLevel(oldest) - Spaces.ofLevel(youngest);
    budget = slots;
    for (int words; (words = copy(level, leastSpace, span)) != 0; ) {
      evacuator.runWithRoom(level, words);
    }
    return budget != slots;
  }

  /**
   * Returns the size in words of an object that it found no room for, or 0 if it stopped otherwise.
   *
   * @param leastSpace with {@code span}, the bytes in {@link Spaces} of the referents that it takes
   */
  private int copy(int level, int leastSpace, int span) {
    BumpAllocator[] runs = evacuator.runs[level];
    long top = stack.top();
    int wanted = 0;
    while (budget > 0) {
      // At the bottom of a chunk this is a link, which is at no level.
      long entry = Memory.load(top, 0);
      long ref = Memory.load(entry, 0);
      int space = Spaces.of(ref);
      if (!PendingSlots.isEagerAt(entry, level) || space >= 0) {
        break;
      }
      long header = Memory.load(ref, 0);
      if ((header & Evacuator.NOT_PLAIN) != 0) {
        long value = standIn(ref, header);
        if (value == ref) {
          break;
        }
        Memory.store(entry, 0, value);
        top -= Spaces.of(value) < Spaces.ofLevel(level) ? 0 : WORD_BYTES;
        budget--;
        continue;
      }
      long bytes = Header.bytes(header);
      if (Integer.compareUnsigned(space - leastSpace, span) > 0 || !WordStack.hasRoom(top, bytes)) {
        break;
      }
      BumpAllocator run = runs[Header.words(header)];
      if (!run.findRoom(bytes)) {
        wanted = Header.words(header);
        break;
      }
      top = copyAlike(top, entry, ref, space, header, run);
    }
    stack.setTop(top);
    return wanted;
  }

  /** An object's copy, the value of an evaluated thunk, or else the reference itself. */
  private static long standIn(long ref, long header) {
    return (header & Header.FORWARDED) != 0
        ? header - Header.FORWARDED + Refs.tag(ref)
        : evaluated(ref, header, Memory.load(ref, WORD_BYTES));
  }

  private static long evaluated(long ref, long header, long indirectee) {
    return Header.is(header, ClosureType.INDIRECTION) && Refs.tag(indirectee) != 0
        ? indirectee
        : ref;
  }

  /**
   * Copies the referent of the top entry, and those after it for as long as they have the same
   * layout and space and the run has room. Returns the stack's new top.
   *
   * <p>Nothing that it computes depends on a header but the branch that compares it, and a first
   * field is followed from a register. So the processor can run ahead, where otherwise each object
   * would wait for the place of the one before to be looked up. That takes a quarter off the pauses
   * of a program that builds trees.
   */
  private long copyAlike(
      long stackTop, long firstEntry, long firstRef, int space, long header, BumpAllocator run) {
    int level = PendingSlots.level(firstEntry);
    long bytes = Header.bytes(header);
    long pointerBytes = Header.pointerBytes(header);
    long step = run.roundUp((int) bytes);
    long last = run.limit() - step;
    long copy = run.cursor();
    long top = stackTop;
    long entry = firstEntry;
    long ref = firstRef;
    long own = header;
    int count = 0;
    do {
      if (!Evacuator.forward(ref, own, copy, evacuator.parallel)) {
        break;
      }
      count++;
      Memory.store(entry, 0, copy + Refs.tag(ref));
      Memory.store(copy, 0, own & ~Header.DIRTY);
      long origin = PendingSlots.origin(copy, level);
      // The mask tells C2 the range of the offset, and keeps it from unrolling so short a loop.
      for (long offset = bytes - WORD_BYTES;
          offset != WORD_BYTES;
          offset = offset - WORD_BYTES & Header.OFFSET_MASK) {
        long word = Memory.load(ref, offset);
        Memory.store(copy, offset, word);
        if (offset <= pointerBytes && Spaces.of(word) < Spaces.ofLevel(level)) {
          Memory.store(top, 0, PendingSlots.at(origin, offset));
          top += WORD_BYTES;
        }
      }
      ref = Memory.load(ref, WORD_BYTES);
      Memory.store(copy, WORD_BYTES, ref);
      copy += step;
      if (pointerBytes != 0 && Spaces.of(ref) < Spaces.ofLevel(level)) {
        entry = PendingSlots.at(origin, WORD_BYTES);
        Memory.store(top, 0, entry);
      } else {
        top -= WORD_BYTES;
        entry = Memory.load(top, 0);
        ref = Memory.load(entry, 0);
      }
      own = Memory.load(ref, 0);
    } while (copy <= last
        && PendingSlots.isEagerAt(entry, level)
        && WordStack.hasRoom(top, bytes)
        && Spaces.of(ref) == space
        && (int) own == (int) header);
    run.take(copy - run.cursor());
    evacuator.count(space, count * bytes);
    budget -= count;
    return top;
  }
}
