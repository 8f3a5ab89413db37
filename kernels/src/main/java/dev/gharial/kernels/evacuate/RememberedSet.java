package dev.gharial.kernels.evacuate;

import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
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
  private final WordStack entries;
  private final WordStack kept;

  public RememberedSet(ChunkSource chunks) {
    entries = new WordStack(chunks);
    kept = new WordStack(chunks);
  }

  public void rememberObject(long address) {
    long header = Memory.load(address);
    if ((header & Header.DIRTY) == 0) {
      Header.storeFlags(address, header | Header.DIRTY);
      entries.push(address);
    }
  }

  public void rememberCard(long array, int index) {
    int card = index >>> PointerArrays.CARD_SHIFT;
    long state = PointerArrays.card(array, card);
    if (Memory.loadByte(state) == 0) {
      Memory.storeByte(state, (byte) 1);
      entries.push(PointerArrays.slice(array, card));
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
