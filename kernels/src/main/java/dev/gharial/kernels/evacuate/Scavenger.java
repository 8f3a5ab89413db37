package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Crossings;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;
import org.jspecify.annotations.Nullable;

/**
 * Evacuates what roots, remembered objects and fresh copies refer to, for one thread. An object or
 * card that is left pointing at a younger level is made dirty and remembered again.
 */
public final class Scavenger extends Padded {
  /** Draining in calls of this length keeps the loop in its normally compiled form. */
  public static final int DRAIN_BUDGET = 256;

  private static final int REMEMBERED_BATCH = 64;

  private final Evacuator evacuator;
  private final PendingSlots pending;
  private final WordStack stack;
  private final RememberedSet remembered;
  private final long[] batch = new long[REMEMBERED_BATCH];

  /** All ones if referents are promoted as far as the object that holds them, else 0. */
  private final int eagerMask;

  /** How many more entries the current call of {@link #drain} may take. */
  private int budget;

  private @Nullable Crossings crossings;
  private long cleanedEntries;

  /** Uses the values of loads that only warm the cache, or the compiler would drop them. */
  @SuppressWarnings("UnusedVariable")
  private long touched;

  /** Makes a scavenger that adds the objects and cards that stay dirty to {@code remembered}. */
  public Scavenger(Evacuator evacuator, RememberedSet remembered, boolean eagerPromotion) {
    this.evacuator = evacuator;
    this.pending = evacuator.pending;
    this.stack = pending.stack;
    this.remembered = remembered;
    this.eagerMask = eagerPromotion ? -1 : 0;
  }

  /** Sets where pointers from old objects into leaving segments are noted, if they are. */
  public void setCrossings(@Nullable Crossings value) {
    crossings = value;
  }

  /** Adds a slot of an object that is not being collected. */
  public void addSlot(long holder, long slot) {
    pending.add(holder, Spaces.level(holder), 0, slot, slot + WORD_BYTES);
  }

  /** Returns how many remembered entries have been cleaned since the last call. */
  public long takeCleanedEntries() {
    long count = cleanedEntries;
    cleanedEntries = 0;
    return count;
  }

  /** The slots that are still to be scavenged. */
  public WordStack work() {
    return stack;
  }

  public void scavengeRoots(long first, long end) {
    for (long slot = first; slot != end; slot += WORD_BYTES) {
      scavenge(PendingSlots.origin(slot, Spaces.NONE), Spaces.NONE);
    }
  }

  /**
   * Cleans a batch of the entries of a remembered set and queues their slots, leaving out objects
   * that are themselves being collected. Several threads may share {@code entries}.
   *
   * @return whether there were any
   */
  public boolean scavengeRemembered(WordStack entries) {
    int count;
    synchronized (entries) {
      count = entries.popInto(batch, REMEMBERED_BATCH);
    }
    // Old objects are rarely in the cache. Loading from them all first overlaps the misses.
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += touch(batch[i]);
    }
    touched += sum;
    cleanedEntries += count;
    for (int i = 0; i < count; i++) {
      clean(batch[i]);
    }
    return count > 0;
  }

  private static long touch(long entry) {
    long first = entry;
    if (entry < 0) {
      long index = (long) PointerArrays.sliceCard(entry) << PointerArrays.CARD_SHIFT;
      first = PointerArrays.slot(PointerArrays.sliceArray(entry), index);
    }
    long address = Refs.address(first);
    return Memory.load(address)
        + Memory.load(address + (PointerArrays.CARD_ELEMENTS - 1) * WORD_BYTES);
  }

  private void clean(long entry) {
    long holder = PointerArrays.holder(entry);
    int space = Spaces.of(holder);
    if (space < 0) {
      return;
    }
    int level = Spaces.levelIn(space);
    if (entry < 0) {
      int card = PointerArrays.sliceCard(entry);
      pending.addCards(holder, card, card + 1, level);
    } else {
      cleanObject(holder, level);
    }
  }

  private void cleanObject(long holder, int level) {
    long header = Memory.load(holder);
    Header.storeFlags(holder, header & ~Header.DIRTY);
    pending.addObject(holder, header, level);
  }

  /**
   * Scavenges up to {@code entries} slots.
   *
   * @return whether none is left
   */
  public boolean drain(int entries) {
    budget = entries;
    while (budget > 0) {
      if (stack.isEmpty()) {
        return true;
      }
      int before = budget;
      if (evacuator.witness == null) {
        copyFast(Memory.load(Refs.address(stack.top())));
      }
      if (budget == before) {
        scavengeOne();
      }
    }
    return stack.isEmpty();
  }

  private void scavengeOne() {
    long entry = stack.pop();
    budget--;
    if (entry < 0) {
      pending.addChunk(entry);
    } else {
      scavenge(entry, PendingSlots.floor(entry) & eagerMask);
    }
  }

  /**
   * Runs the fast path for the level of an entry's holder, and finds it new room when it stops for
   * that.
   */
  private void copyFast(long entry) {
    int level = PendingSlots.level(entry);
    // A slice has a card's number where a slot has its level.
    if (entry < 0 || level < evacuator.leastLevel) {
      return;
    }
    int youngest = eagerMask != 0 || level == evacuator.leastLevel ? Spaces.NURSERY : level - 1;
    int oldest = level == evacuator.oldestLevel ? level : level - 1;
    int leastSpace = Spaces.ofLevel(youngest) | Spaces.CONDEMNED;
    int span = Spaces.ofLevel(oldest) - Spaces.ofLevel(youngest);
    BumpAllocator[] runs = evacuator.runs[level];
    for (int words = copySmallObjects(level, runs, leastSpace, span);
        words != 0;
        words = copySmallObjects(level, runs, leastSpace, span)) {
      evacuator.runWithRoom(level, words);
    }
  }

  /** Scavenges any slot. */
  private void scavenge(long entry, int floor) {
    long slot = PendingSlots.slot(entry);
    long ref = Memory.load(slot);
    int space = Spaces.of(ref);
    if (space < 0) {
      ref = evacuator.evacuate(ref, space, floor);
      Memory.store(slot, ref);
    }
    if (Spaces.level(ref) < PendingSlots.level(entry)) {
      remembered.rememberSlot(PendingSlots.holder(entry), slot);
    } else if (crossings != null
        && PendingSlots.level(entry) == evacuator.oldestLevel
        && Spaces.isLeaving(ref)) {
      crossings.note(PendingSlots.holder(entry), slot, slot + WORD_BYTES);
    }
  }

  /**
   * The fast path: scavenges the slots of holders at one level whose referents are small,
   * pointers-first and bound for that same level. It scans each object as it copies it, and goes on
   * with its first field, so that children follow their parents in the order of the fields.
   *
   * <p>The loop makes no call, because C2 keeps no value in a register across one, even on a path
   * that is rarely taken.
   *
   * @param leastSpace with {@code span}, the bytes in {@link Spaces} of the referents that it takes
   * @return the size in words of an object that it found no room for, or 0 if it stopped otherwise
   */
  private int copySmallObjects(int level, BumpAllocator[] runs, int leastSpace, int span) {
    long top = stack.top();
    int wanted = 0;
    while (budget > 0) {
      // At the bottom of a chunk this is a link, which is at no level.
      long entry = Memory.load(Refs.address(top));
      long ref = Memory.load(PendingSlots.slot(entry));
      int space = Spaces.of(ref);
      if (!PendingSlots.isEagerAt(entry, level) || space >= 0) {
        break;
      }
      long header = Memory.load(Refs.address(ref));
      if ((header & (Header.FORWARDED | Header.COMPLEX | Header.WATCHED)) != 0) {
        if ((header & Header.FORWARDED) == 0 || Spaces.of(header) < Spaces.ofLevel(level)) {
          break;
        }
        Memory.store(PendingSlots.slot(entry), header - Header.FORWARDED + Refs.tag(ref));
        top -= WORD_BYTES;
        budget--;
        continue;
      }
      int words = Header.words(header);
      if (Integer.compareUnsigned(space - leastSpace, span) > 0 || !WordStack.hasRoom(top, words)) {
        break;
      }
      BumpAllocator run = runs[words];
      if (!run.fits(run.roundUp(words * WORD_BYTES)) && !run.nextRun()) {
        wanted = words;
        break;
      }
      top = copyAlike(top, entry, ref, space, header, run);
    }
    stack.setTop(top);
    return wanted;
  }

  /**
   * Copies the referent of the top entry, and those after it for as long as they have the same
   * layout and space and the run has room. Returns the stack's new top.
   *
   * <p>Nothing that it computes depends on a header but the branch that compares it, and a first
   * field is followed from a register. So the processor can run ahead, where otherwise each object
   * would wait for the place of the one before to be looked up.
   */
  private long copyAlike(
      long stackTop, long firstEntry, long firstRef, int space, long header, BumpAllocator run) {
    int level = PendingSlots.level(firstEntry);
    int words = Header.words(header);
    int pointers = Header.pointers(header);
    long step = run.roundUp(words * WORD_BYTES);
    long last = run.limit() - step;
    long cursor = run.cursor();
    long top = stackTop;
    long entry = firstEntry;
    long ref = firstRef;
    long own = header;
    int count = 0;
    do {
      long from = Refs.address(ref);
      long copy = Refs.address(cursor);
      if (!evacuator.forward(from, own, copy)) {
        break;
      }
      cursor += step;
      count++;
      Memory.store(PendingSlots.slot(entry), copy + Refs.tag(ref));
      Memory.store(copy, own & ~Header.DIRTY);
      // The mask tells C2 the range of the offset, and keeps it from unrolling so short a loop.
      for (int word = words - 1; word > 2; word = word - 1 & Header.MAX_SIMPLE_WORDS) {
        top = copyWord(from, copy, word, pointers, level, top);
      }
      if (words > 2) {
        top = copyWord(from, copy, 2, pointers, level, top);
      }
      ref = Memory.load(from + WORD_BYTES);
      Memory.store(copy + WORD_BYTES, ref);
      if (pointers > 0 && Spaces.of(ref) < Spaces.ofLevel(level)) {
        entry = PendingSlots.origin(copy, level) + PendingSlots.NEXT_SLOT;
        Memory.store(Refs.address(top), entry);
      } else {
        top -= WORD_BYTES;
        entry = Memory.load(Refs.address(top));
        ref = Memory.load(PendingSlots.slot(entry));
      }
      own = Memory.load(Refs.address(ref));
    } while (cursor <= last
        && PendingSlots.isEagerAt(entry, level)
        && WordStack.hasRoom(top, words)
        && Spaces.of(ref) == space
        && (int) own == (int) header);
    run.take(cursor - run.cursor());
    evacuator.count(space, count * words);
    budget -= count;
    return top;
  }

  /**
   * Copies a word. If it needs scavenging, its entry takes the free place at the top, and one more
   * is freed.
   */
  private static long copyWord(long from, long copy, int word, int pointers, int level, long top) {
    long offset = (word & Header.MAX_SIMPLE_WORDS) * (long) WORD_BYTES;
    long value = Memory.load(from + offset);
    Memory.store(copy + offset, value);
    if (word > pointers || Spaces.of(value) >= Spaces.ofLevel(level)) {
      return top;
    }
    Memory.store(
        Refs.address(top), PendingSlots.origin(copy, level) + word * PendingSlots.NEXT_SLOT);
    return top + WORD_BYTES;
  }
}
