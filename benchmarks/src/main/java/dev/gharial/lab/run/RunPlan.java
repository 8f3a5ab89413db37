package dev.gharial.lab.run;

import dev.gharial.lab.replay.Replay;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Phaser;
import org.jspecify.annotations.Nullable;

/**
 * What to run: each of {@code mutators} threads does the whole workload, all in one heap.
 *
 * @param rate operations a second on each thread, or null for as fast as it can
 */
public record RunPlan(
    Workload workload,
    int size,
    long seed,
    int mutators,
    HeapOptions options,
    @Nullable Integer rate) {

  /**
   * What one thread found, on {@link System#nanoTime}.
   *
   * @param times the response times of a paced thread, and the stalls of any other
   */
  private record Outcome(
      long checksum, long startNanos, long endNanos, Durations times, double achievedRate) {}

  private record Measured(Meter<List<Outcome>> meter, Replay.@Nullable Ending ending) {}

  /** Throws {@link IllegalArgumentException}, worded for the command line, if it cannot run. */
  public RunPlan {
    workload.requireSize(size);
    if (rate != null && rate < 1) {
      throw new IllegalArgumentException("--rate must be at least 1, not " + rate);
    }
    if (rate != null && !workload.hasOperations()) {
      throw new IllegalArgumentException(
          "--rate paces operations, and " + workload.name() + " has none");
    }
    if (mutators < 1) {
      throw new IllegalArgumentException("--mutators must be at least 1, not " + mutators);
    }
    if (mutators > options.capabilities()) {
      throw new IllegalArgumentException(
          "--mutators %s is more than -N%s allows; add +RTS -N%s"
              .formatted(mutators, options.capabilities(), mutators));
    }
  }

  /**
   * Runs on a new heap, and samples memory at the interval unless it is null. The heap is closed by
   * the time this returns or throws. A {@link Replay} must have been loaded.
   *
   * @throws IllegalStateException if the mutators disagree with each other or the known checksum
   */
  public Run run(@Nullable Duration sampleInterval) {
    return run(sampleInterval, new Cancellation());
  }

  /** As {@link #run(Duration)}, unless it is ended early. */
  public Run run(@Nullable Duration sampleInterval, Cancellation cancellation) {
    Measured measured;
    try (Heap heap = Heap.open(options)) {
      measured =
          cancellation.during(
              () -> Unexported.abandon(heap), () -> measure(heap, sampleInterval, cancellation));
    }
    Meter<List<Outcome>> meter = measured.meter;
    Replay.Ending ending = measured.ending;
    Outcome all = meter.outcome.stream().reduce(this::combine).orElseThrow();
    long known = Workloads.knownChecksum(workload.name(), size, seed).orElse(all.checksum);
    if (all.checksum != known) {
      throw new IllegalStateException(
          "%s gave checksum %s, not %s".formatted(title(), text(all.checksum), text(known)));
    }
    String checksum = text(all.checksum + (ending == null ? 0 : ending.checksum()));
    Responses responses =
        rate == null || all.times.count() == 0
            ? null
            : Responses.of(rate, all.achievedRate, all.times);
    boolean timed = rate == null ? workload.hasOperations() : responses != null;
    return meter.run(
        new Meter.Subject(workload.name(), size, seed, mutators, options, checksum, ending),
        new Meter.Timing(all.startNanos, all.endNanos, timed ? all.times : null, responses));
  }

  private Measured measure(
      Heap heap, @Nullable Duration sampleInterval, Cancellation cancellation) {
    if (workload instanceof Replay replay) {
      replay.setUp(heap, mutators);
    }
    Meter<List<Outcome>> meter =
        new Meter<>(heap, sampleInterval, () -> runThreads(heap, cancellation));
    return new Measured(meter, workload instanceof Replay replay ? replay.finish(heap) : null);
  }

  /** Returns, or throws what a thread threw, only when every thread has left the heap. */
  private List<Outcome> runThreads(Heap heap, Cancellation cancellation) {
    Phaser start = new Phaser(mutators);
    Executor threads = Thread.ofPlatform().name("gharial-mutator-", 0).daemon()::start;
    List<CompletableFuture<Outcome>> outcomes = new ArrayList<>();
    for (int i = 0; i < mutators; i++) {
      outcomes.add(CompletableFuture.supplyAsync(() -> mutate(heap, start, cancellation), threads));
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

  private Outcome mutate(Heap heap, Phaser start, Cancellation cancellation) {
    StallClock clock = new StallClock();
    Durations times = rate == null ? clock.stalls() : new Durations();
    // Before attaching, because an attached thread that waits would hold up a collection.
    start.arriveAndAwaitAdvance();
    try (Mutator mutator = heap.attach()) {
      Pacer pacer =
          rate == null
              ? null
              : new Pacer(rate, times, System::nanoTime, () -> await(mutator, cancellation));
      long startNanos = System.nanoTime();
      long checksum = workload.run(mutator, size, seed, pacer == null ? clock : pacer);
      return new Outcome(
          checksum, startNanos, System.nanoTime(), times, pacer == null ? 0 : pacer.achievedRate());
    }
  }

  /** At a low rate, the next slow path of allocation may be minutes away. */
  private static void await(Mutator mutator, Cancellation cancellation) {
    if (cancellation.isCancelled()) {
      throw new CancellationException();
    }
    mutator.safepoint();
  }

  private Outcome combine(Outcome one, Outcome other) {
    if (one.checksum != other.checksum) {
      throw new IllegalStateException(
          "the mutators of %s disagree: checksums %s and %s"
              .formatted(title(), text(one.checksum), text(other.checksum)));
    }
    one.times.add(other.times);
    return new Outcome(
        one.checksum,
        Math.min(one.startNanos, other.startNanos),
        Math.max(one.endNanos, other.endNanos),
        one.times,
        Math.min(one.achievedRate, other.achievedRate));
  }

  private String title() {
    return workload.name() + " (size " + size + ", seed " + seed + ")";
  }

  private static String text(long checksum) {
    return Long.toUnsignedString(checksum);
  }
}
