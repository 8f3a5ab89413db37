package dev.gharial.lab.stress.tight;

import dev.gharial.lab.model.MismatchException;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/**
 * A structure in the heap, with enough of a model to check it. The model follows each call that
 * succeeds, so the two agree wherever an exhaustion cuts the work short. A <em>budget</em> is in
 * bytes as the allowance counts them.
 */
abstract class Holding {
  static final int ROOTS = 2;

  /** How many calls without a safepoint make a batch, well within the heap's reserve for them. */
  static final int BATCH = 256;

  static final Shape BOX = Shape.of("Box", 0, 1);
  static final long BOX_BYTES = 16;

  final Account account;
  final Allowance allowance;
  final Mutator mutator;
  final SplittableRandom random;
  final int root;
  final int spareRoot;
  private long heldBytes;

  Holding(Account account, int root) {
    this.account = account;
    this.root = root;
    spareRoot = root + 1;
    allowance = account.run.allowance;
    mutator = account.mutator;
    random = account.random;
  }

  abstract void build(long budget);

  /** Alters what was built, perhaps in part, and adds no more than the budget. */
  abstract void change(long budget);

  abstract void verify();

  void drop() {
    mutator.setRoot(root, Mutator.NULL);
    mutator.setRoot(spareRoot, Mutator.NULL);
    release(heldBytes);
  }

  final long heldBytes() {
    return heldBytes;
  }

  final long allocate(long countedBytes, LongSupplier call) {
    long ref = account.allocate(countedBytes, call);
    heldBytes += countedBytes;
    return ref;
  }

  final long newBox(long word) {
    return allocate(allowance.object(BOX_BYTES), () -> mutator.construct(BOX, word));
  }

  final void release(long countedBytes) {
    heldBytes -= countedBytes;
    account.release(countedBytes);
  }

  final void expect(long found, long expected, String what) {
    if (found != expected) {
      throw new MismatchException(
          "in " + getClass().getSimpleName() + ", " + what + " is " + found + ", not " + expected);
    }
  }

  /** The length of an array: of most of a big budget, or else small, or now and then just large. */
  final long arrayBytes(long budget) {
    if (budget >= 4 * Allowance.HOLE_BYTES) {
      return budget - Allowance.HOLE_BYTES;
    }
    return budget >= 2 * Allowance.HOLE_BYTES && random.nextBoolean()
        ? account.anySize(Allowance.MOST_SMALL_BYTES, Allowance.HOLE_BYTES / 2)
        : account.anySize(1, Allowance.MOST_SMALL_BYTES);
  }

  static long sizeOfBytes(long length) {
    return 16 + wholeWords(length);
  }

  static long sizeOfArray(long length) {
    return 16 + 8 * length + wholeWords(Math.ceilDiv(length, 8));
  }

  private static long wholeWords(long bytes) {
    return Math.ceilDiv(bytes, 8) * 8;
  }
}
