package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Shape;
import java.util.stream.IntStream;

/** Small constructors from one band of sizes, so that the size classes in use keep changing. */
class Constructors extends Chain {
  private static final int MOST_WORDS = (Allowance.MOST_SMALL_BYTES - 16) / 8;
  private static final Shape[] SHAPES =
      IntStream.rangeClosed(0, MOST_WORDS)
          .mapToObj(words -> Shape.of("Node", 1, words))
          .toArray(Shape[]::new);

  private final int mostWords;
  private final int band;

  Constructors(Account account, int root) {
    super(account, root, 0, 1);
    mostWords = (int) account.anySize(2, MOST_WORDS + 1);
    band = random.nextBoolean() ? 1 : 1 + random.nextInt(mostWords);
  }

  private int words(long id) {
    return mostWords - (int) (id % band);
  }

  final long size(long id) {
    return 16 + 8L * words(id);
  }

  @Override
  final long cost(long id) {
    return allowance.object(size(id));
  }

  @Override
  final long newNode(long id) {
    long node = mutator.allocate(SHAPES[words(id)]);
    mutator.setWord(node, words(id), id);
    return node;
  }

  @Override
  final void verifyNode(long node, long id) {
    expect(mutator.getWord(node, words(id)), id, "a node's last word");
  }
}
