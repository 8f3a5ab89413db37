package dev.gharial.kernels.evacuate;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;

/**
 * Evacuates what roots, remembered objects and fresh copies refer to, for one thread. An object or
 * card that is left pointing at a younger level is made dirty and remembered again.
 */
public final class Scavenger extends Padded {
  private final Evacuator evacuator;
  private final WordStack work;
  private final WordStack remembered;

  /** All ones if referents are promoted as far as the object that holds them, else 0. */
  private final int eagerMask;

  private final SlotVisitor scanRun = this::scanRun;
  private int runFloor;
  private int runYoungest;

  /** Makes a scavenger that adds the objects and cards that stay dirty to {@code remembered}. */
  public Scavenger(Evacuator evacuator, WordStack remembered, boolean eagerPromotion) {
    this.evacuator = evacuator;
    this.work = evacuator.work;
    this.remembered = remembered;
    this.eagerMask = eagerPromotion ? -1 : 0;
  }

  /** The copies that are still to be scavenged. */
  public WordStack work() {
    return work;
  }

  public void scavengeRoots(long first, long end) {
    scan(first, end, Spaces.NONE);
  }

  /** Scavenges an entry of a remembered set, unless its object is itself being collected. */
  public void scavengeRemembered(long entry) {
    long holder = PointerArrays.holder(entry);
    int space = Spaces.of(holder);
    if (space < 0) {
      return;
    }
    int level = space & Spaces.LEVEL_MASK;
    if (entry < 0) {
      scanCard(holder, PointerArrays.sliceCard(entry), level);
      return;
    }
    long header = Memory.load(holder);
    Header.storeFlags(holder, header & ~Header.DIRTY);
    // A variable tends to be overwritten again soon, so what it holds is left to age.
    scanObject(holder, header, level, Header.is(header, ClosureType.VARIABLE) ? 0 : level);
  }

  /**
   * Scavenges up to {@code budget} copies.
   *
   * @return whether none is left
   */
  public boolean drain(int budget) {
    for (int left = budget; left > 0; left--) {
      long entry = work.pop();
      int level = (int) (entry >> Evacuator.LEVEL_SHIFT);
      if (level > 0) {
        long object = entry & Evacuator.ADDRESS_MASK;
        long first = object + WORD_BYTES;
        long end = first + (entry >>> Evacuator.POINTERS_SHIFT & 0xff) * WORD_BYTES;
        if (scan(first, end, level & eagerMask) < level) {
          remember(object);
        }
      } else if (entry == 0) {
        return true;
      } else {
        scanComplex(entry);
      }
    }
    return work.isEmpty();
  }

  /** Returns the youngest level that the slots refer to afterwards. */
  private int scan(long first, long end, int floor) {
    int youngest = Spaces.NULL_LEVEL;
    for (long slot = first; slot != end; slot += WORD_BYTES) {
      long ref = Memory.load(slot);
      int space = Spaces.of(ref);
      if (space < 0) {
        ref = evacuator.evacuate(ref, space, floor);
        Memory.store(slot, ref);
        space = Spaces.of(ref);
      }
      youngest = Math.min(youngest, space & Spaces.LEVEL_MASK);
    }
    return youngest;
  }

  private void scanComplex(long entry) {
    long object = PointerArrays.holder(entry);
    long header = Memory.load(object);
    int level = Spaces.level(object);
    if (PointerArrays.hasCards(header)) {
      scanChunk(object, entry < 0 ? PointerArrays.sliceCard(entry) : 0, level);
    } else {
      scanObject(object, header, level, level);
    }
  }

  private void scanObject(long object, long header, int level, int floor) {
    runFloor = floor & eagerMask;
    runYoungest = Spaces.NULL_LEVEL;
    Closures.forEachPointer(object, header, scanRun);
    if (runYoungest < level) {
      remember(object);
    }
  }

  private void scanRun(long first, long end) {
    runYoungest = Math.min(runYoungest, scan(first, end, runFloor));
  }

  private void scanChunk(long array, int firstCard, int level) {
    int cards = PointerArrays.cards(PointerArrays.length(array));
    int end = Math.min(firstCard + PointerArrays.CHUNK_CARDS, cards);
    if (end < cards) {
      work.push(PointerArrays.slice(array, end));
    }
    for (int card = firstCard; card < end; card++) {
      scanCard(array, card, level);
    }
  }

  private void scanCard(long array, int card, int level) {
    int length = PointerArrays.length(array);
    long first = PointerArrays.cardStart(array, card, length);
    long end = PointerArrays.cardStart(array, card + 1, length);
    boolean dirty = scan(first, end, level & eagerMask) < level;
    Memory.storeByte(PointerArrays.card(array, card), dirty ? (byte) 1 : 0);
    if (dirty) {
      remembered.push(PointerArrays.slice(array, card));
    }
  }

  private void remember(long object) {
    Header.storeFlags(object, Memory.load(object) | Header.DIRTY);
    remembered.push(object);
  }
}
