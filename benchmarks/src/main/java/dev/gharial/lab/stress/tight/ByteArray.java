package dev.gharial.lab.stress.tight;

/** One byte array of any size, which shrinks. A big one may be pinned, and then keeps its end. */
final class ByteArray extends Holding {
  private static final int STRIDE = 1024;

  private final long stamp = random.nextLong();
  private long length;
  private boolean large;
  private boolean pinned;

  ByteArray(Account account, int root) {
    super(account, root);
  }

  @Override
  void build(long budget) {
    length = arrayBytes(budget);
    long bytes = sizeOfBytes(length);
    large = bytes > Allowance.MOST_SMALL_BYTES;
    pinned = large && random.nextInt(4) == 0;
    long array =
        pinned
            ? allocate(
                allowance.pinned(bytes), () -> mutator.foreignMemory().newPinnedBytes(length, 8))
            : allocate(allowance.object(bytes), () -> mutator.newBytes(length, (byte) 0));
    mutator.setRoot(root, array);
    for (long offset = 0; offset + Long.BYTES <= length; offset += STRIDE) {
      mutator.setLong(array, offset, stamp + offset);
    }
  }

  @Override
  void change(long budget) {
    if (heldBytes() > 0) {
      long shorter = random.nextLong(length + 1);
      mutator.shrinkBytes(mutator.getRoot(root), shorter);
      length = shorter;
      if (!pinned) {
        long bytes = sizeOfBytes(length);
        release(heldBytes() - (large ? Allowance.large(bytes) : allowance.object(bytes)));
      }
    }
  }

  @Override
  void verify() {
    if (heldBytes() == 0) {
      return;
    }
    long array = mutator.getRoot(root);
    expect(mutator.byteLength(array), length, "the length");
    for (long offset = 0; offset + Long.BYTES <= length; offset += STRIDE / 2) {
      expect(mutator.getLong(array, offset), offset % STRIDE == 0 ? stamp + offset : 0, "a word");
    }
  }
}
