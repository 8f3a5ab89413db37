package dev.gharial.lab.stress.tight;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.Mutator;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Takes the mutators of one heap through churn, exhaustion and recovery, all in the same phase.
 *
 * <p>It fails if the peak heap passes {@code -M}, if a structure loses its contents, or if the heap
 * is exhausted although the live data fits with its {@link Allowance}. The last line of a stress
 * run gives the share of the limit that the model took at the exhaustions. That is above 100%, and
 * the nearer it is, the less room the allowance had to spare.
 */
public final class TightRun {
  private static final int ROUNDS = 2;

  final Allowance allowance;
  final int mutators;
  final Ledger ledger;
  final HandlePages handlePages;
  final HandlePages stablePages;

  private final Heap heap;
  private final Phaser phases;
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final Queue<Double> exhaustions = new ConcurrentLinkedQueue<>();
  private final AtomicLong steps = new AtomicLong();

  public TightRun(Heap heap, Allowance allowance, int mutators) {
    this.heap = heap;
    this.allowance = allowance;
    this.mutators = mutators;
    ledger = new Ledger(mutators);
    handlePages = new HandlePages(ledger);
    stablePages = new HandlePages(ledger);
    phases = new Phaser(mutators);
  }

  /** Throws whatever went wrong first. */
  public void run(long seed) throws InterruptedException {
    SplittableRandom random = new SplittableRandom(seed);
    List<List<Kind>> mixes =
        Stream.generate(() -> Tenant.randomMix(random)).limit(ROUNDS + 1).toList();
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < mutators; i++) {
      int index = i;
      SplittableRandom own = random.split();
      threads.add(
          Thread.ofPlatform()
              .daemon()
              .name("stress-mutator-" + i)
              .start(() -> guard(() -> play(index, own, mixes))));
    }
    for (Thread thread : threads) {
      thread.join();
    }
    switch (failures.peek()) {
      case null -> checkPeak();
      case Error error -> throw error;
      case Throwable other -> throw (RuntimeException) other;
    }
  }

  public long steps() {
    return steps.get();
  }

  /** For each exhaustion, the share of the limit that the model took, with its allowance. */
  public List<Double> exhaustions() {
    return List.copyOf(exhaustions);
  }

  private void play(int index, SplittableRandom random, List<List<Kind>> mixes) {
    try (Mutator mutator = heap.attach()) {
      Tenant tenant = new Tenant(new Account(this, index, mutator, random));
      for (int round = 0; round < ROUNDS; round++) {
        tenant.churn(mixes.get(round));
        awaitOthers(mutator);
        tenant.grow(mixes.get(round + 1));
        awaitOthers(mutator);
        tenant.verify();
        tenant.retreat();
        awaitOthers(mutator);
        if (index == 0) {
          tenant.takeTheRest();
        }
        awaitOthers(mutator);
      }
      tenant.churn(mixes.getFirst());
      tenant.verify();
      awaitOthers(mutator);
    }
  }

  private void awaitOthers(Mutator mutator) {
    mutator.stepOut();
    phases.arriveAndAwaitAdvance();
    mutator.stepIn();
    stopAfterFailure();
  }

  /** Runs an action, whose failure ends the whole run. */
  void guard(Runnable action) {
    try {
      action.run();
    } catch (RuntimeException | Error e) {
      failures.add(e);
      phases.forceTermination();
    }
  }

  void beginStep() {
    stopAfterFailure();
    checkPeak();
    steps.incrementAndGet();
  }

  void judge(HeapExhaustedException exhaustion, long countedBytes) {
    exhaustions.add(
        allowance.checkExhaustion(countedBytes, String.valueOf(exhaustion.getMessage())));
  }

  private void checkPeak() {
    allowance.checkPeak(heap.statistics().peakHeapBytes());
  }

  private void stopAfterFailure() {
    if (phases.isTerminated()) {
      throw new CancellationException();
    }
  }
}
