package dev.gharial.lab.workloads;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.SplittableRandom;

/** Replaces short lists at random places in one old array. */
final class Cache extends Workload {
  private static final Shape LINK = Shape.of("Link", 1, 1);
  private static final int NEXT = 0;
  private static final int NUMBER = 1;
  static final int OPERATIONS_PER_SLOT = 5;
  static final int LONGEST_LIST = 8;

  Cache() {
    super("cache", /* defaultSize= */ 1_000_000, /* maxSize= */ 400_000_000);
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    SplittableRandom random = new SplittableRandom(seed);
    int table = mutator.push(mutator.newArray(size, NULL));
    long checksum = 0;
    for (int i = 0; i < OPERATIONS_PER_SLOT * size; i++) {
      int slot = Workloads.draw(random, size);
      checksum = Workloads.fold(checksum, sum(mutator, table, slot));
      replace(mutator, table, slot, i, 1 + Workloads.draw(random, LONGEST_LIST));
      afterOperation.run();
    }
    for (int slot = 0; slot < size; slot++) {
      mutator.safepoint();
      checksum = Workloads.fold(checksum, sum(mutator, table, slot));
    }
    mutator.popTo(table);
    return checksum;
  }

  private static long sum(Mutator mutator, int table, int slot) {
    long sum = 0;
    long link = mutator.getElement(mutator.getRoot(table), slot);
    while (link != NULL) {
      sum += mutator.getWord(link, NUMBER);
      link = mutator.getPointer(link, NEXT);
    }
    return sum;
  }

  private static void replace(Mutator mutator, int table, int slot, long first, int length) {
    long list = NULL;
    for (long number = first + length; number != first; number--) {
      list = mutator.construct(LINK, list, number - 1);
    }
    mutator.setElement(mutator.getRoot(table), slot, list);
  }
}
