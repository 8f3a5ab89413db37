package dev.gharial.lab.run;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongFunction;

/** Samples memory on a thread of its own, through a run and while the heap shrinks after it. */
final class MemorySampler implements AutoCloseable {
  /** A heap that has not shrunk for this long has settled. */
  static final long QUIET_MS = 500;

  static final long LONGEST_SETTLING_MS = 2000;

  private final long originNanos = System.nanoTime();
  private final long intervalMs;
  private final LongFunction<MemorySample> probe;
  private final List<MemorySample> samples = new ArrayList<>();
  private final CountDownLatch stop = new CountDownLatch(1);
  private final CompletableFuture<Void> sampling;

  /** Takes the first sample at once. The probe is given the time to put in each. */
  MemorySampler(Duration interval, LongFunction<MemorySample> probe) {
    this.intervalMs = interval.toMillis();
    this.probe = probe;
    sample();
    sampling =
        CompletableFuture.runAsync(
            this::sampleUntilStopped,
            Thread.ofPlatform().name("gharial-memory-sampler").daemon()::start);
  }

  private void sampleUntilStopped() {
    try {
      while (!stop.await(intervalMs, TimeUnit.MILLISECONDS)) {
        sample();
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException("the sampling of memory was interrupted", e);
    }
  }

  private MemorySample sample() {
    samples.add(probe.apply((System.nanoTime() - originNanos) / 1_000_000));
    return samples.getLast();
  }

  /** Goes on until the heap has stopped shrinking, and returns every sample. */
  List<MemorySample> settle() {
    close();
    MemorySample least = sample();
    long deadlineMs = least.ms() + LONGEST_SETTLING_MS;
    MemorySample latest = least;
    while (latest.ms() < Math.min(least.ms() + QUIET_MS, deadlineMs)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(Math.min(intervalMs, QUIET_MS)));
      latest = sample();
      if (latest.heapBytes() < least.heapBytes()) {
        least = latest;
      }
    }
    return List.copyOf(samples);
  }

  /** Once this returns, the thread no longer touches the heap. */
  @Override
  public void close() {
    stop.countDown();
    sampling.join();
  }
}
