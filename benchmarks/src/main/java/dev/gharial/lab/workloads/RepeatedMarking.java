package dev.gharial.lab.workloads;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.SplittableRandom;

/**
 * Links old objects into a binary tree in random order, and then collects it again and again, so
 * that its time is nearly all marking. It is loaded by name, as a user's class is.
 */
public final class RepeatedMarking implements UserWorkload {
  private static final Shape NODE = Shape.of("Node", 2, 1);
  private static final int NUMBER = 2;
  private static final int COLLECTIONS = 30;

  @Override
  public int defaultSize() {
    return 2_000_000;
  }

  @Override
  public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
    int root = mutator.push(mutator.newArray(size, Mutator.NULL));
    for (int i = 0; i < size; i++) {
      long node = mutator.allocate(NODE);
      mutator.setWord(node, NUMBER, i);
      mutator.setElement(mutator.getRoot(root), i, node);
    }
    // Promoted before they are linked, or the collector would lay the nodes out in tree order.
    mutator.collect();
    mutator.collect();
    int[] order = shuffled(size, seed);
    long nodes = mutator.getRoot(root);
    for (int child = 1; child < size; child++) {
      long parent = mutator.getElement(nodes, order[(child - 1) / 2]);
      mutator.setPointer(parent, (child - 1) % 2, mutator.getElement(nodes, order[child]));
    }
    mutator.setRoot(root, mutator.getElement(nodes, order[0]));
    for (int i = 0; i < COLLECTIONS; i++) {
      mutator.collect();
    }
    return fold(mutator, mutator.pop(), 0);
  }

  private static int[] shuffled(int size, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int other = Workloads.draw(random, i + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }

  private static long fold(Mutator mutator, long node, long checksum) {
    if (node == Mutator.NULL) {
      return checksum;
    }
    long own = Workloads.fold(checksum, mutator.getWord(node, NUMBER));
    return fold(
        mutator, mutator.getPointer(node, 1), fold(mutator, mutator.getPointer(node, 0), own));
  }
}
