package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

/**
 * Wide records whose fields all share one box. With the link at one end or the other, a marker that
 * queues every field needs a stack as big as the list.
 */
final class Records extends Chain {
  private final int width;
  private final int firstShared;
  private final Shape shape;
  private final long word = random.nextLong();

  private Records(Account account, int root, int width, boolean linkFirst) {
    super(account, root, linkFirst ? 0 : width - 1, width);
    this.width = width;
    firstShared = linkFirst ? 1 : 0;
    shape = Shape.of("Record", width, 1);
  }

  static Records of(Account account, int root) {
    return new Records(account, root, (int) account.anySize(8, 400), account.random.nextBoolean());
  }

  @Override
  void build(long budget) {
    mutator.setRoot(spareRoot, newBox(word));
    super.build(budget - heldBytes());
  }

  @Override
  long cost(long id) {
    return allowance.object(16 + 8L * width);
  }

  @Override
  long newNode(long id) {
    long node = mutator.allocate(shape);
    long box = mutator.getRoot(spareRoot);
    for (int i = 0; i < width - 1; i++) {
      mutator.setPointer(node, firstShared + i, box);
    }
    return node;
  }

  @Override
  void verifyNode(long node, long id) {
    long box = mutator.getPointer(node, firstShared);
    expect(box == Mutator.NULL ? ~word : mutator.getWord(box, 0), word, "the shared word");
    for (int i = 1; i < width - 1; i++) {
      expect(mutator.getPointer(node, firstShared + i), box, "a shared field");
    }
  }
}
