package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.ArrayList;
import java.util.List;

/**
 * A chain in which each weak pointer's value is the next one's key, and only the first key is held.
 * A collector that rescans its weak pointers until nothing changes takes quadratic time in one of
 * the two orders of creation.
 */
record WeakChain(boolean headFirst, int length) {
  private static final Shape KEY = Shape.of("ChainKey", 0, 1);
  private static final int WARM_UP_ROUNDS = 4;

  /** Each sample is of a new chain, since a collection leaves the table in an order of its own. */
  static List<Sample> measure(List<String> flags, List<Integer> lengths, int rounds) {
    List<WeakChain> chains = new ArrayList<>();
    for (int length : lengths) {
      chains.addAll(List.of(new WeakChain(true, length), new WeakChain(false, length)));
    }
    Sample.inRounds(WARM_UP_ROUNDS, chains.subList(0, 2), chain -> chain.sample(flags));
    return Sample.inRounds(rounds, chains, chain -> chain.sample(flags));
  }

  private Sample sample(List<String> flags) {
    try (Subject subject = Subject.open(flags)) {
      Mutator mutator = subject.mutator();
      int weaks = mutator.push(mutator.newArray(length, NULL));
      int keys = mutator.push(mutator.newArray(length + 1, NULL));
      link(mutator, keys, weaks);
      mutator.collect();
      mutator.push(mutator.getElement(mutator.pop(), 0));

      long nanos = subject.timeMajor();

      requireAlive(mutator, mutator.getRoot(weaks));
      mutator.pop();
      mutator.collect();
      requireDead(mutator, mutator.getRoot(weaks));
      return new Sample(headFirst ? "head first" : "tail first", length, nanos / 1e6);
    }
  }

  private void link(Mutator mutator, int keys, int weaks) {
    for (int i = 0; i <= length; i++) {
      long key = mutator.construct(KEY, i);
      mutator.setElement(mutator.getRoot(keys), i, key);
    }
    for (int made = 0; made < length; made++) {
      int i = headFirst ? made : length - 1 - made;
      long key = mutator.getElement(mutator.getRoot(keys), i);
      long value = mutator.getElement(mutator.getRoot(keys), i + 1);
      long weak = mutator.weakPointers().create(key, value);
      mutator.setElement(mutator.getRoot(weaks), i, weak);
    }
  }

  private void requireAlive(Mutator mutator, long weaks) {
    for (int i = 0; i < length; i++) {
      long value = mutator.weakPointers().get(mutator.getElement(weaks, i));
      Subject.require(
          value != NULL && mutator.getWord(value, 0) == i + 1,
          "a weak pointer of a live chain lost its value");
    }
  }

  /** Shows that the first key was all that held the chain. */
  private void requireDead(Mutator mutator, long weaks) {
    for (int i = 0; i < length; i++) {
      Subject.require(
          mutator.weakPointers().get(mutator.getElement(weaks, i)) == NULL,
          "a weak pointer outlived the first key of its chain");
    }
  }
}
