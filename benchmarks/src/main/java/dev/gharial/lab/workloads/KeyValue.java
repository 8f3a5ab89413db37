package dev.gharial.lab.workloads;

import dev.gharial.runtime.Mutator;
import java.util.SplittableRandom;

/** Inserts random keys into a persistent map, so that each operation copies a path. */
final class KeyValue extends Workload {
  static final int OPERATIONS_PER_KEY = 2;

  KeyValue() {
    super("kv", /* defaultSize= */ 1_000_000, /* maxSize= */ 1_000_000_000);
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    SplittableRandom random = new SplittableRandom(seed);
    BalancedMap maps = new BalancedMap(mutator);
    int map = mutator.push(Mutator.NULL);
    for (int i = 0; i < OPERATIONS_PER_KEY * size; i++) {
      mutator.setRoot(map, maps.insert(mutator.getRoot(map), Workloads.draw(random, size), i));
      afterOperation.run();
    }
    return maps.foldEntries(mutator.pop(), 0);
  }
}
