package dev.gharial.runtime.copying;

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
  final WordStack entries;
  private final WordStack kept;

  RememberedSet(ChunkSource chunks) {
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
