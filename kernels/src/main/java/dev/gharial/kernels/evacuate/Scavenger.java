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
      if (evacuator.witness == null) {
        copySmallObjects();
      }
      long entry = stack.pop();
      if (entry == 0) {
        return true;
      }
      budget--;
      if (entry < 0) {
        pending.addChunk(entry);
      } else {
        scavenge(entry, PendingSlots.floor(entry) & eagerMask);
      }
    }
    return stack.isEmpty();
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
   * The fast path: scavenges slots that refer to small pointers-first objects, scanning each object
   * as it is copied, and stops at the first entry that needs anything else.
   *
   * <p>The loop makes no call, because C2 keeps no value in a register across one, even on a path
   * that is rarely taken.
   */
  private void copySmallObjects() {
    long top = stack.top();
    while (WordStack.hasWord(top) && --budget > 0) {
      long entry = Memory.load(Refs.address(top));
      long slot = PendingSlots.slot(entry);
      long ref = Memory.load(slot);
      int space = Spaces.of(ref);
      if (entry < 0 || space >= 0) {
        break;
      }
      long address = Refs.address(ref);
      long header = Memory.load(address);
      int holderLevel = PendingSlots.level(entry);
      if ((header & (Header.FORWARDED | Header.COMPLEX | Header.WATCHED)) != 0) {
        if ((header & Header.FORWARDED) == 0 || Spaces.of(header) < Spaces.ofLevel(holderLevel)) {
          break;
        }
        Memory.store(slot, header - Header.FORWARDED + Refs.tag(ref));
        top -= WORD_BYTES;
        continue;
      }
      int words = Header.words(header);
      int level = evacuator.destination(space, PendingSlots.floor(entry) & eagerMask);
      BumpAllocator run = evacuator.byLevelAndWords[Evacuator.index(level, words)];
      long bytes = run.roundUp(words * WORD_BYTES);
      if (level < holderLevel || !run.fits(bytes) || !WordStack.hasRoom(top, words)) {
        break;
      }
      long copy = Refs.address(run.cursor());
      if (!evacuator.forward(address, header, copy)) {
        break;
      }
      run.take(bytes);
      Memory.store(slot, copy + Refs.tag(ref));
      Memory.store(copy, header & ~Header.DIRTY);
      evacuator.count(space, words);
      top = copyAndScan(address, PendingSlots.origin(copy, level), header, top - WORD_BYTES);
    }
    stack.setTop(top);
  }

  /** Copies a payload, pushing the slots that need scavenging, and returns the stack's new top. */
  private static long copyAndScan(long from, long origin, long header, long stackTop) {
    long top = stackTop;
    long copy = PendingSlots.slot(origin);
    int settled = Spaces.ofLevel(PendingSlots.level(origin));
    int pointers = Header.pointers(header);
    int words = Header.words(header);
    // The mask tells C2 the range of the offset, and keeps it from unrolling so short a loop.
    for (int word = 1; word != words; word = word + 1 & Header.MAX_SIMPLE_WORDS) {
      long offset = (word & Header.MAX_SIMPLE_WORDS) * (long) WORD_BYTES;
      long value = Memory.load(from + offset);
      Memory.store(copy + offset, value);
      if (word <= pointers && Spaces.of(value) < settled) {
        top += WORD_BYTES;
        Memory.store(Refs.address(top), origin + word * PendingSlots.NEXT_SLOT);
      }
    }
    return top;
  }
}
