package dev.gharial.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs a test's body on several threads at once. */
public final class Crew {
  /** What each thread does, given its number. */
  public interface Body {
    void run(int thread) throws Exception;
  }

  private Crew() {}

  /** Waits for every thread, and fails with the earliest failure. */
  public static void run(int threads, Body body) throws InterruptedException {
    Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    List<Thread> started = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int number = i;
      started.add(
          Thread.ofPlatform()
              .daemon()
              .name("crew-" + i)
              .start(
                  () -> {
                    try {
                      body.run(number);
                    } catch (Exception | Error e) {
                      failures.add(e);
                    }
                  }));
    }
    for (Thread thread : started) {
      thread.join();
    }
    if (!failures.isEmpty()) {
      throw new AssertionError("a thread failed: " + failures.peek(), failures.peek());
    }
  }

  /** Waits, as a running mutator, until this many have arrived. Objects may move. */
  public static void meet(Mutator mutator, AtomicInteger arrived, int count) {
    arrived.incrementAndGet();
    while (arrived.get() < count) {
      mutator.safepoint();
      Thread.yield();
    }
  }
}
