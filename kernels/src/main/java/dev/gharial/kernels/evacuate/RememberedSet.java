package dev.gharial.kernels.evacuate;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * One capability's record of the objects and cards that may point to a younger generation. The
 * dirty flag of an object, or the byte of a card, keeps it from being added twice.
 */
public final class RememberedSet {
  /** Scanning this much of an object costs about as much as finding it, or a card. */
  private static final int BYTES_PER_WEIGHT = 128;

  private final WordStack entries;
  private final WordStack kept;

  private long weightLeft = Long.MAX_VALUE;
  private Runnable onHeavy = () -> {};

  public RememberedSet(ChunkSource chunks) {
    entries = new WordStack(chunks);
    kept = new WordStack(chunks);
  }

  /** Sets what to do whenever an entry is added to a set that {@link #isHeavy}. */
  public void onHeavy(Runnable action) {
    onHeavy = action;
  }

  /** Lets the set gain this much weight before it is heavy. A card weighs 1. */
  public void allow(long weight) {
    weightLeft = weight;
  }

  public boolean isHeavy() {
    return weightLeft < 0;
  }

  /** The work of scanning an object whole, in cards. */
  static long weightOf(long address, long header) {
    long bytes = Header.pointerBytes(header);
    if (Header.is(header, ClosureType.STACK)) {
      bytes = address + Stacks.sizeBytes(address) - Stacks.top(address);
    } else if ((header & Header.COMPLEX) != 0) {
      bytes = Closures.sizeBytes(address, header);
    }
    return 1 + bytes / BYTES_PER_WEIGHT;
  }

  /** The entry comes before the flag, so if there is no room for it, nothing has changed. */
  public void rememberObject(long address) {
    long header = Memory.load(address);
    if ((header & Header.DIRTY) == 0) {
      entries.push(address);
      Header.storeFlags(address, header | Header.DIRTY);
      charge(weightOf(address, header));
    }
  }

  public void rememberCard(long array, int index) {
    int card = index >>> PointerArrays.CARD_SHIFT;
    long state = PointerArrays.card(array, card);
    if (Memory.loadByte(state) == 0) {
      entries.push(PointerArrays.slice(array, card));
      Memory.storeByte(state, (byte) 1);
      charge(1);
    }
  }

  private void charge(long weight) {
    weightLeft -= weight;
    if (weightLeft < 0) {
      onHeavy.run();
    }
  }

  /** Remembers the card of a slot, or its whole object if that has no cards. */
  void rememberSlot(long holder, long slot) {
    if (PointerArrays.hasCards(Memory.load(holder))) {
      rememberCard(holder, (int) ((slot - PointerArrays.slot(holder, 0)) / Memory.WORD_BYTES));
    } else {
      rememberObject(holder);
    }
  }

  /** Empties the set for a collection, which cleans each entry as it scavenges it. */
  public void moveTo(WordStack pending) {
    pending.takeAll(entries);
    weightLeft = Long.MAX_VALUE;
  }

  /** Drops the entries of objects that are about to be swept. */
  public void retain(LongPredicate isAlive) {
    for (long entry = entries.pop(); entry != 0; entry = entries.pop()) {
      if (isAlive.test(PointerArrays.holder(entry))) {
        kept.push(entry);
      }
    }
    entries.takeAll(kept);
  }

  /** Shows each entry: an address, or a slice of {@link PointerArrays}. */
  public void forEach(LongConsumer action) {
    entries.forEach(action);
  }
}
