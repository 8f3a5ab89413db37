package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Mutator;
import java.util.Arrays;

/** One array of any size, with boxes in some elements. It is permuted, rotated and shrunk. */
final class PointerArray extends Holding {
  private static final int MOST_SWAPS = 300_000;

  /** The word in each element's box, or 0 where it is null. */
  private int[] words = {};

  private boolean large;

  PointerArray(Account account, int root) {
    super(account, root);
  }

  @Override
  void build(long budget) {
    int length = (int) (1 + arrayBytes(random.nextBoolean() ? budget : budget / 2) / 9);
    long bytes = sizeOfArray(length);
    large = bytes > Allowance.MOST_SMALL_BYTES;
    mutator.setRoot(
        root, allocate(allowance.object(bytes), () -> mutator.newArray(length, Mutator.NULL)));
    words = new int[length];
    addBoxes(budget - heldBytes());
  }

  private void addBoxes(long budget) {
    long count = Math.min(words.length, budget / allowance.object(BOX_BYTES));
    int first = random.nextInt(words.length);
    for (int i = 0; i < count; i++) {
      int at = (first + i) % words.length;
      if (words[at] == 0) {
        int word = random.nextInt() | 1;
        long box = newBox(word);
        set(at, box, word);
      }
      if (i % BATCH == 0) {
        account.safepoint();
      }
    }
  }

  private long get(int at) {
    return mutator.getElement(mutator.getRoot(root), at);
  }

  private void set(int at, long box, int word) {
    mutator.setElement(mutator.getRoot(root), at, box);
    words[at] = word;
  }

  @Override
  void change(long budget) {
    if (words.length == 0) {
      return;
    }
    // However long a run is, it dirties only the cards of its window, at a byte for each element.
    long mostElements = allowance.reserveBytes() / account.run.mutators / 2;
    int window = (int) Math.min(words.length, mostElements);
    int first = random.nextInt(words.length - window + 1);
    account.safepoint();
    switch (random.nextInt(4)) {
      case 0 -> permute(first, window);
      case 1 -> rotate(first, window);
      case 2 -> addBoxes(budget);
      default -> shrink(1 + random.nextInt(words.length));
    }
  }

  private void permute(int first, int window) {
    for (long left = account.anySize(BATCH, MOST_SWAPS); left > 0; left--) {
      int one = first + random.nextInt(window);
      int other = first + random.nextInt(window);
      long box = get(one);
      int word = words[one];
      set(one, get(other), words[other]);
      set(other, box, word);
    }
  }

  private void rotate(int first, int window) {
    long array = mutator.getRoot(root);
    for (long left = account.anySize(1, Math.ceilDiv(MOST_SWAPS, window)); left > 0; left--) {
      long box = get(first);
      int word = words[first];
      mutator.copyElements(array, first + 1, array, first, window - 1);
      System.arraycopy(words, first + 1, words, first, window - 1);
      set(first + window - 1, box, word);
    }
  }

  private void shrink(int length) {
    mutator.shrink(mutator.getRoot(root), length);
    words = Arrays.copyOf(words, length);
    long bytes = sizeOfArray(length);
    long boxes = Arrays.stream(words).filter(word -> word != 0).count();
    long arrayCost = large ? Allowance.large(bytes) : allowance.object(bytes);
    release(heldBytes() - arrayCost - boxes * allowance.object(BOX_BYTES));
  }

  @Override
  void verify() {
    if (words.length == 0) {
      return;
    }
    long array = mutator.getRoot(root);
    expect(mutator.length(array), words.length, "the length");
    for (int i = 0; i < words.length; i++) {
      long box = mutator.getElement(array, i);
      expect(box == Mutator.NULL ? 0 : mutator.getWord(box, 0), words[i], "an element");
    }
  }
}
