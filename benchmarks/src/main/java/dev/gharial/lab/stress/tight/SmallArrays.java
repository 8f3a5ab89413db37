package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

/** Small arrays of bytes and of pointers, with a few pinned ones of the same sizes among them. */
final class SmallArrays extends Chain {
  private static final Shape NODE = Shape.of("Holder", 2, 1);
  private static final int ARRAY = 1;

  /** An id's remainder by this says what its array is. */
  private static final int SORTS = 4;

  private static final int PINNED = 0;
  private static final int BYTES = 1;
  private static final int POINTERS = 2;

  private final int mostWords = (int) account.anySize(2, 350);
  private int pinnedLeft;

  SmallArrays(Account account, int root, int mostPinned) {
    super(account, root, 0, 2);
    pinnedLeft = mostPinned;
  }

  @Override
  long nextId() {
    boolean pinned = pinnedLeft > 0 && random.nextInt(64) == 0;
    pinnedLeft -= pinned ? 1 : 0;
    return super.nextId() / SORTS * SORTS + (pinned ? PINNED : random.nextInt(BYTES, SORTS));
  }

  private static int sort(long id) {
    return (int) (id % SORTS);
  }

  private int words(long id) {
    return 1 + (int) (id / SORTS % mostWords);
  }

  @Override
  long cost(long id) {
    long bytes = sort(id) == POINTERS ? sizeOfArray(words(id)) : sizeOfBytes(8L * words(id));
    return allowance.object(32)
        + (sort(id) == PINNED ? allowance.pinned(bytes) : allowance.object(bytes));
  }

  @Override
  long newNode(long id) {
    int words = words(id);
    long array =
        switch (sort(id)) {
          case PINNED -> mutator.foreignMemory().newPinnedBytes(8L * words, 8);
          case BYTES -> mutator.newBytes(8L * words, (byte) 0);
          case POINTERS -> mutator.newArray(words, Mutator.NULL);
          default -> mutator.newSmallArray(words, Mutator.NULL);
        };
    if (sort(id) <= BYTES) {
      mutator.setLong(array, 8L * (words - 1), id);
    } else {
      mutator.setElement(array, words - 1, array);
    }
    return mutator.construct(NODE, Mutator.NULL, array, id);
  }

  @Override
  void verifyNode(long node, long id) {
    long array = mutator.getPointer(node, ARRAY);
    if (sort(id) <= BYTES) {
      expect(mutator.getLong(array, 8L * (words(id) - 1)), id, "an array's last word");
    } else {
      expect(mutator.getElement(array, words(id) - 1), array, "an array's last element");
    }
  }
}
