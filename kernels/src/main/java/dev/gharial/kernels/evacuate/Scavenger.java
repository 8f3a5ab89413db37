package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.CandidateRememberedSet;
import dev.gharial.kernels.layout.Geometry;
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
 *
 * <p>This class takes one slot at a time, whatever it holds. A subclass adds a faster {@link
 * #step}.
 */
public class Scavenger extends Padded {
  /** A call of {@link #drain} with this budget takes a few microseconds. */
  public static final int DRAIN_BUDGET = 256;

  private static final int REMEMBERED_BATCH = 64;
  private static final int USUAL_OBJECT_BYTES = 32;

  /** What every scavenger is made from. */
  record Parts(Evacuator evacuator, RememberedSet remembered, boolean eagerPromotion) {}

  final Evacuator evacuator;
  final WordStack stack;

  /** All ones if referents are promoted as far as the object that holds them, else 0. */
  private final int eagerMask;

  private final PendingSlots pending;
  private final RememberedSet remembered;
  private final long[] batch = new long[REMEMBERED_BATCH];
  private @Nullable CandidateRememberedSet candidateSlots;
  private long cleanedEntries;

  /** Uses the values of loads that only warm the cache, or the compiler would drop them. */
  @SuppressWarnings("UnusedVariable")
  private long touched;

  Scavenger(Parts parts) {
    evacuator = parts.evacuator;
    pending = evacuator.pending;
    stack = pending.stack;
    remembered = parts.remembered;
    eagerMask = parts.eagerPromotion ? -1 : 0;
  }

  /** Sets where pointers from old objects into evacuation candidates are noted, if they are. */
  public void setCandidateSlots(@Nullable CandidateRememberedSet value) {
    candidateSlots = value;
  }

  /** Holds the stack of slots to about this many chunks. */
  public void limitStack(int chunks) {
    pending.mostChunks = chunks;
  }

  /** Adds a slot of an object that is not being collected. */
  public void addSlot(long holder, long slot) {
    pending.add(holder, Spaces.level(holder), 0, slot, slot + WORD_BYTES);
  }

  /** Returns the {@linkplain RememberedSet#weightOf weight} cleaned since the last call. */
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
    // A nursery holds only so many objects, so in a long run of writes most have been copied.
    boolean mostlyCopied = cleanedEntries * Geometry.MIN_OBJECT_BYTES > evacuator.copiedBytes;
    int done = 0;
    for (; done < count && !pending.isDeep(); done++) {
      if (!mostlyCopied || batch[done] > 0 || !mendCard(batch[done])) {
        clean(batch[done]);
      }
    }
    cleanedEntries += done;
    for (; done < count; done++) {
      synchronized (entries) {
        entries.push(batch[done]);
      }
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

  /**
   * Points a card's slots at the copies that exist, and cleans it if that was all there was to do.
   */
  private static boolean mendCard(long entry) {
    long array = PointerArrays.sliceArray(entry);
    int space = Spaces.of(array);
    if (space < 0) {
      return false;
    }
    int card = PointerArrays.sliceCard(entry);
    int length = PointerArrays.length(array);
    int settled = Spaces.ofLevel(Spaces.levelIn(space));
    long end = PointerArrays.cardStart(array, card + 1, length);
    long last = Refs.NULL;
    long result = Refs.NULL;
    for (long slot = PointerArrays.cardStart(array, card, length);
        slot != end;
        slot += WORD_BYTES) {
      long ref = Memory.load(slot, 0);
      if (ref != last) {
        long header = Spaces.of(ref) < 0 ? Memory.load(ref, 0) : 0;
        last = ref;
        result = (header & Header.FORWARDED) != 0 ? header - Header.FORWARDED + Refs.tag(ref) : ref;
        if (Spaces.of(result) < settled) {
          return false;
        }
      }
      if (result != ref) {
        Memory.store(slot, 0, result);
      }
    }
    Memory.storeByte(PointerArrays.card(array, card), (byte) 0);
    return true;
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
    cleanedEntries += RememberedSet.weightOf(holder, header) - 1;
  }

  /**
   * Takes up to {@code budget} steps, and stops early once it has copied about as many objects.
   *
   * @return whether it found nothing more to do
   */
  public boolean drain(int budget) {
    long enough = evacuator.copiedBytes + (long) budget * USUAL_OBJECT_BYTES;
    for (int left = budget; left > 0 && evacuator.copiedBytes < enough; left--) {
      boolean fast = evacuator.censusVisitor == null && !pending.isDeep();
      if (!(fast && step()) && !scavengeOne() && !pending.addWaitingCopy()) {
        return true;
      }
    }
    return false;
  }

  /** Makes some progress, and returns whether there was anything to do. */
  boolean step() {
    return scavengeOne();
  }

  private boolean scavengeOne() {
    long entry = stack.pop();
    if (entry != 0) {
      scavenge(entry);
    }
    return entry != 0;
  }

  /**
   * The level that a fast loop may copy an entry's referent to, or {@link Spaces#NONE} if that does
   * not move, or its slot will have to be remembered.
   */
  final int plainDestination(long entry, int space) {
    int level = evacuator.destination(space, PendingSlots.floor(entry) & eagerMask);
    boolean moves = space < 0 && (space & Spaces.IMMOVABLE) == 0;
    return moves && level >= PendingSlots.level(entry) ? level : Spaces.NONE;
  }

  /** Scavenges any entry of the stack. */
  final void scavenge(long entry) {
    if (entry < 0) {
      pending.addChunk(entry);
    } else {
      scavenge(entry, PendingSlots.floor(entry) & eagerMask);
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
    } else if (candidateSlots != null
        && PendingSlots.level(entry) == evacuator.oldestLevel
        && Spaces.isCandidate(ref)) {
      candidateSlots.note(PendingSlots.holder(entry), slot, slot + WORD_BYTES);
    }
  }
}
