package dev.gharial.lab.stress.tight;

/** Roots pushed above the holdings' own, in batches that each share a box. A mutator has one. */
final class DeepStack extends Holding {
  private static final int PAGE_ROOTS = 1000;
  private static final long PAGE_COST = Allowance.large(8 << 10);
  private static final int MOST_ROOTS = 6000;

  private final int base = mutator.rootCount();
  private final long stamp = random.nextLong();

  DeepStack(Account account, int root) {
    super(account, root);
  }

  @Override
  void build(long budget) {
    long count = Math.min(MOST_ROOTS, budget / PAGE_COST * PAGE_ROOTS);
    for (int batch = 0; batch < count / BATCH; batch++) {
      long box = newBox(stamp + batch);
      for (int i = 0; i < BATCH; i++) {
        allocate(mutator.rootCount() % PAGE_ROOTS == 0 ? PAGE_COST : 0, () -> mutator.push(box));
      }
      account.safepoint();
    }
  }

  /** Replaces the box of one batch, which may lie in an old page. */
  @Override
  void change(long budget) {
    int batches = (mutator.rootCount() - base) / BATCH;
    if (batches > 0) {
      int batch = random.nextInt(batches);
      long box = newBox(stamp + batch);
      for (int i = 0; i < BATCH; i++) {
        mutator.setRoot(base + batch * BATCH + i, box);
      }
      release(allowance.object(BOX_BYTES));
    }
  }

  @Override
  void verify() {
    for (int i = base; i < mutator.rootCount(); i++) {
      expect(mutator.getWord(mutator.getRoot(i), 0), stamp + (i - base) / BATCH, "a root");
    }
  }

  @Override
  void drop() {
    mutator.popTo(base);
    super.drop();
  }
}
