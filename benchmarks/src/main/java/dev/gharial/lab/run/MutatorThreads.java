package dev.gharial.lab.run;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Phaser;

/** Runs a plan's workload once on each of its threads, starting them together. */
final class MutatorThreads {
  /**
   * What one thread found. The times are on {@link System#nanoTime}. A paced thread has responses
   * and a rate, and any other has stalls.
   */
  record Outcome(
      long checksum,
      long startNanos,
      long endNanos,
      Durations stalls,
      Durations responses,
      double achievedRate) {}

  private MutatorThreads() {}

  /** Returns, or throws what a thread threw, only when every thread has left the heap. */
  static List<Outcome> run(RunPlan plan, Heap heap) {
    Phaser start = new Phaser(plan.mutators());
    Executor threads = Thread.ofPlatform().name("gharial-mutator-", 0).daemon()::start;
    List<CompletableFuture<Outcome>> outcomes = new ArrayList<>();
    for (int i = 0; i < plan.mutators(); i++) {
      outcomes.add(CompletableFuture.supplyAsync(() -> mutate(plan, heap, start), threads));
    }
    try {
      CompletableFuture.allOf(outcomes.toArray(new CompletableFuture<?>[0])).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
    return outcomes.stream().map(CompletableFuture::join).toList();
  }

  private static Outcome mutate(RunPlan plan, Heap heap, Phaser start) {
    StallClock clock = new StallClock();
    Durations responses = new Durations();
    Integer rate = plan.rate();
    // Before attaching, because an attached thread that waits would hold up a collection.
    start.arriveAndAwaitAdvance();
    try (Mutator mutator = heap.attach()) {
      Pacer pacer =
          rate == null ? null : new Pacer(rate, responses, System::nanoTime, mutator::safepoint);
      long startNanos = System.nanoTime();
      long checksum =
          plan.workload().run(mutator, plan.size(), plan.seed(), pacer == null ? clock : pacer);
      return new Outcome(
          checksum,
          startNanos,
          System.nanoTime(),
          clock.stalls(),
          responses,
          pacer == null ? 0 : pacer.achievedRate());
    }
  }
}
