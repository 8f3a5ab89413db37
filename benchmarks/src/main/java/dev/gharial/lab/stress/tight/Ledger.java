package dev.gharial.lab.stress.tight;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * What the live data of all mutators counts, and the most that it has been during each one's call.
 *
 * <p>An object is charged before it is asked for and released after it is dropped, so the total is
 * never too low. The total peaks only just before a release, so only a release records it.
 */
final class Ledger {
  private final AtomicLong total = new AtomicLong();
  private final AtomicLong shared = new AtomicLong();
  private final AtomicLongArray peaks;

  Ledger(int mutators) {
    peaks = new AtomicLongArray(mutators);
  }

  void charge(long bytes) {
    total.addAndGet(bytes);
  }

  synchronized void release(long bytes) {
    long before = total.getAndAdd(-bytes);
    for (int i = 0; i < peaks.length(); i++) {
      peaks.accumulateAndGet(i, before, Math::max);
    }
  }

  /** Charges what no mutator can drop at will: pages of handles, and what awaits a finalizer. */
  void chargeShared(long bytes) {
    shared.addAndGet(bytes);
    charge(bytes);
  }

  void releaseShared(long bytes) {
    shared.addAndGet(-bytes);
    release(bytes);
  }

  long totalBytes() {
    return total.get();
  }

  long sharedBytes() {
    return shared.get();
  }

  void beginCall(int mutator) {
    if (peaks.get(mutator) != 0) {
      peaks.set(mutator, 0);
    }
  }

  synchronized long mostDuringCall(int mutator) {
    return Math.max(peaks.get(mutator), total.get());
  }
}
