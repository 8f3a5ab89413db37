package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Mutator;

/**
 * A list whose nodes each follow from a random, non-negative id. The model is the sum of the ids
 * and their number.
 */
abstract class Chain extends Holding {
  private final int linkField;
  private final int idField;
  private long length;
  private long idSum;

  Chain(Account account, int root, int linkField, int idField) {
    super(account, root);
    this.linkField = linkField;
    this.idField = idField;
  }

  /** What a node counts, with all that only it leads to. */
  abstract long cost(long id);

  /** Makes a node, all but its link and its id. */
  abstract long newNode(long id);

  abstract void verifyNode(long node, long id);

  long nextId() {
    return random.nextLong(Long.MAX_VALUE);
  }

  @Override
  void build(long budget) {
    long end = heldBytes() + budget;
    for (long id = nextId(); heldBytes() + cost(id) <= end; id = nextId()) {
      prepend(id);
    }
  }

  void prepend(long id) {
    long node = allocate(cost(id), () -> newNode(id));
    mutator.setWord(node, idField, id);
    mutator.setPointer(node, linkField, mutator.getRoot(root));
    mutator.setRoot(root, node);
    length++;
    idSum += id;
  }

  /** Unlinks a half or more of the nodes, which leaves their segments sparse. */
  @Override
  void change(long budget) {
    int keptOneIn = 2 << random.nextInt(4);
    mutator.setRoot(spareRoot, mutator.getRoot(root));
    try {
      while (mutator.getRoot(spareRoot) != Mutator.NULL) {
        mutator.setRoot(spareRoot, thinBatch(mutator.getRoot(spareRoot), keptOneIn));
        account.safepoint();
      }
    } finally {
      mutator.setRoot(spareRoot, Mutator.NULL);
    }
  }

  /** Returns the node to go on from, or null at the end. */
  private long thinBatch(long first, int keptOneIn) {
    long kept = first;
    long freedBytes = 0;
    try {
      for (int i = 0; i < BATCH && kept != Mutator.NULL; i++) {
        long next = mutator.getPointer(kept, linkField);
        if (next == Mutator.NULL || random.nextInt(keptOneIn) == 0) {
          kept = next;
        } else {
          long id = mutator.getWord(next, idField);
          mutator.setPointer(kept, linkField, mutator.getPointer(next, linkField));
          length--;
          idSum -= id;
          freedBytes += cost(id);
        }
      }
      return kept;
    } finally {
      release(freedBytes);
    }
  }

  @Override
  final void verify() {
    long count = 0;
    long sum = 0;
    long node = mutator.getRoot(root);
    while (node != Mutator.NULL && count <= length) {
      long id = mutator.getWord(node, idField);
      verifyNode(node, id);
      count++;
      sum += id;
      node = mutator.getPointer(node, linkField);
    }
    expect(count, length, "the length");
    expect(sum, idSum, "the sum of the ids");
  }
}
