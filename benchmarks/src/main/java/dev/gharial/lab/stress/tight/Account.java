package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.Mutator;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/** One mutator's entries in the ledger, and the judge of each exhaustion that it meets. */
final class Account {
  final TightRun run;
  final Mutator mutator;
  final SplittableRandom random;
  private final int index;
  private long heldBytes;
  private long requestedBytes;

  Account(TightRun run, int index, Mutator mutator, SplittableRandom random) {
    this.run = run;
    this.index = index;
    this.mutator = mutator;
    this.random = random;
  }

  long heldBytes() {
    return heldBytes;
  }

  /** All that it has ever asked for. */
  long requestedBytes() {
    return requestedBytes;
  }

  /** Makes a call that counts {@code bytes} from its start, and for good unless it is refused. */
  long allocate(long bytes, LongSupplier call) {
    run.ledger.beginCall(index);
    run.ledger.charge(bytes);
    heldBytes += bytes;
    requestedBytes += bytes;
    try {
      return call.getAsLong();
    } catch (HeapExhaustedException e) {
      release(bytes);
      throw e;
    }
  }

  void release(long bytes) {
    heldBytes -= bytes;
    run.ledger.release(bytes);
  }

  /** A rightful exhaustion here ends nothing, so that data can be dropped from a full heap. */
  void safepoint() {
    attempt(mutator::safepoint);
  }

  /** Returns false if the heap was rightly exhausted, and throws if it was wrongly so. */
  boolean attempt(Runnable action) {
    run.ledger.beginCall(index);
    try {
      action.run();
      return true;
    } catch (HeapExhaustedException e) {
      run.judge(e, run.ledger.mostDuringCall(index));
      return false;
    }
  }

  /** A number from {@code least} to {@code most}, with each order of magnitude as likely. */
  long anySize(long least, long most) {
    return most <= least
        ? most
        : (long) (least * Math.pow((double) most / least, random.nextDouble()));
  }
}
