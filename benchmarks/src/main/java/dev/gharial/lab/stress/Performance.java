package dev.gharial.lab.stress;

import dev.gharial.lab.model.Actor;
import dev.gharial.lab.model.ModelledHeap;
import dev.gharial.runtime.HeapExhaustedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Runs the steps of one trial, on a thread for each mutator. */
final class Performance {
  private final List<Step> steps;
  private final ModelledHeap heap;
  private final boolean inTurns;
  private final Turns turns = new Turns();
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final AtomicLong taken = new AtomicLong();
  private final AtomicLong phases = new AtomicLong();

  private Performance(Trial trial, ModelledHeap heap) {
    this.heap = heap;
    steps = trial.steps();
    inTurns = trial.mode() == Mode.DETERMINISTIC;
  }

  /** Throws whatever went wrong first. */
  static Outcome run(Trial trial) throws InterruptedException {
    try (ModelledHeap heap =
        new ModelledHeap(trial.options(), trial.mode() == Mode.DETERMINISTIC)) {
      Performance performance = new Performance(trial, heap);
      boolean exhausted = false;
      try {
        heap.expect(trial.mutators());
        performance.runMutators(trial.mutators());
        heap.finish();
      } catch (HeapExhaustedException e) {
        if (!trial.hasHeapLimit()) {
          throw e;
        }
        exhausted = true;
      }
      return Outcome.of(
          heap.statistics(), performance.taken.get(), performance.phases.get(), exhausted);
    }
  }

  private void runMutators(int count) throws InterruptedException {
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int mutator = i;
      int[] positions =
          IntStream.range(0, steps.size())
              .filter(at -> steps.get(at).mutator() == mutator)
              .toArray();
      if (positions.length > 0) {
        threads.add(
            Thread.ofPlatform()
                .daemon()
                .name("stress-mutator-" + i)
                .uncaughtExceptionHandler((thread, failure) -> fail(failure))
                .start(() -> play(positions)));
      }
    }
    for (Thread thread : threads) {
      thread.join();
    }
    // One mutator's running out of heap must not hide another's finding.
    Optional<Throwable> finding =
        failures.stream()
            .filter(
                each ->
                    !(each instanceof HeapExhaustedException
                        || each instanceof CancellationException))
            .findFirst();
    switch (finding.orElse(failures.peek())) {
      case null -> {}
      case Error error -> throw error;
      case Throwable other -> throw (RuntimeException) other;
    }
  }

  private void fail(Throwable failure) {
    failures.add(failure);
    turns.cancel();
  }

  private void play(int[] positions) {
    int expected = positions[0];
    if (inTurns) {
      turns.await(expected);
    }
    try (Actor actor = heap.join()) {
      for (int position : positions) {
        if (!failures.isEmpty()) {
          return;
        }
        if (inTurns && position != expected) {
          awaitTurn(actor, expected, position);
        }
        actor.perform(steps.get(position).operation(), steps.get(position).seed());
        taken.incrementAndGet();
        if (inTurns) {
          phases.set(phases.get() * 31 + actor.phase().ordinal());
        }
        expected = position + 1;
      }
      heap.leave(actor);
    }
    turns.passTo(expected);
  }

  /** The actor steps out before it passes the turn, so that only one mutator ever runs. */
  private void awaitTurn(Actor actor, int others, int own) {
    actor.outside(
        () -> {
          turns.passTo(others);
          turns.await(own);
        });
  }
}
