package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

/** A list of static objects, which lasts as long as the heap. */
final class Statics extends Holding {
  private static final Shape NODE = Shape.of("Static", 1, 4);
  private static final long NODE_COST = Allowance.staticObject(48);

  private long length;

  Statics(Account account, int root) {
    super(account, root);
  }

  @Override
  void build(long budget) {
    for (long left = budget / NODE_COST; left > 0; left--) {
      if (left % BATCH == 0) {
        account.safepoint();
      }
      mutator.setRoot(root, allocate(NODE_COST, this::newNode));
      length++;
    }
  }

  private long newNode() {
    return mutator.staticObjects().construct(NODE, mutator.getRoot(root), 0, 0, 0, length);
  }

  @Override
  void change(long budget) {
    build(budget);
  }

  @Override
  void verify() {
    long node = mutator.getRoot(root);
    for (long i = length - 1; i >= 0; i--) {
      expect(mutator.getWord(node, 4), i, "a node's number");
      node = mutator.getPointer(node, 0);
    }
    expect(node, Mutator.NULL, "the end");
  }
}
