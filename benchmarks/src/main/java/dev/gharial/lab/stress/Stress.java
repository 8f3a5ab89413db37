package dev.gharial.lab.stress;

import dev.gharial.lab.stress.tight.Allowance;
import dev.gharial.lab.stress.tight.TightRun;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one trial after another, each with the next seed, until one fails. */
public final class Stress {
  private static final Duration TRIAL_LIMIT = Duration.ofMinutes(2);
  private static final Duration SHRINKING_LIMIT = Duration.ofMinutes(1);

  /** A tight program takes about as long as this many others, so it has one seed in as many. */
  private static final int TIGHT_PERIOD = 50;

  /** How a trial is run. Tests put a fault in here. */
  interface Runner {
    Outcome run(Trial trial) throws InterruptedException;
  }

  private final List<Mode> modes;
  private final boolean mixesInTight;
  private final List<String> userFlags;
  private final Set<Integer> kept;
  private final Runner runner;
  private final Duration trialLimit;
  private final Tally tally = new Tally();

  /**
   * Checks the request.
   *
   * @param mode if null, each seed chooses among those that the flags allow
   * @param kept the only steps to take, or none for all
   */
  public Stress(@Nullable Mode mode, List<String> userFlags, Set<Integer> kept) {
    this(mode, userFlags, kept, Stress::run, TRIAL_LIMIT);
  }

  Stress(
      @Nullable Mode mode,
      List<String> userFlags,
      Set<Integer> kept,
      Runner runner,
      Duration trialLimit) {
    HeapOptions.parse(userFlags);
    boolean replayable = RandomFlags.allowReplay(userFlags);
    if (mode == Mode.DETERMINISTIC && !replayable) {
      throw new IllegalArgumentException(
          "with "
              + String.join(" ", userFlags)
              + " a clock or a thread would decide; use --mode threaded");
    }
    if (mode == Mode.TIGHT && !RandomFlags.allowTight(userFlags)) {
      throw new IllegalArgumentException(
          "--mode tight needs a -M of at most 256m, with room for data beside the nurseries and"
              + " capabilities; change "
              + String.join(" ", userFlags));
    }
    mixesInTight = mode == null && RandomFlags.allowTight(userFlags);
    modes =
        mode != null
            ? List.of(mode)
            : Stream.of(Mode.DETERMINISTIC, Mode.THREADED, Mode.LAZY)
                .filter(each -> replayable || each != Mode.DETERMINISTIC)
                .toList();
    this.userFlags = userFlags;
    this.kept = kept;
    this.runner = runner;
    this.trialLimit = trialLimit;
  }

  static Outcome run(Trial trial) throws InterruptedException {
    return switch (trial.mode()) {
      case DETERMINISTIC, THREADED -> Performance.run(trial);
      case LAZY -> LazyRun.run(trial);
      case TIGHT -> runTight(trial);
    };
  }

  private static Outcome runTight(Trial trial) throws InterruptedException {
    try (Heap heap = Heap.open(trial.options())) {
      TightRun run = new TightRun(heap, new Allowance(trial.flags()), trial.mutators());
      run.run(~trial.seed());
      return Outcome.of(heap.statistics(), run.steps(), 0, false).with(run.exhaustions());
    }
  }

  Mode modeOf(long seed) {
    return mixesInTight && Math.floorMod(seed, TIGHT_PERIOD) == TIGHT_PERIOD - 1
        ? Mode.TIGHT
        : modes.get(Math.floorMod(seed, modes.size()));
  }

  public Tally tally() {
    return tally;
  }

  /** Runs the trial of one seed, and returns what it found. */
  public Optional<Finding> trySeed(long seed) {
    Trial whole = Trial.draw(seed, modeOf(seed), userFlags);
    Trial trial =
        kept.isEmpty()
            ? whole
            : whole.with(
                whole.steps().stream().filter(step -> kept.contains(step.index())).toList());
    if (trial.steps().size() < kept.size()) {
      throw new IllegalArgumentException(
          "--keep names a step that the program of seed "
              + seed
              + " lacks: it has "
              + whole.steps().size()
              + ", counted from 0");
    }
    try {
      tally.add(trial, attempt(trial));
      return Optional.empty();
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNull(e.getCause());
      return Optional.of(
          new Finding(
              trial, cause, trial.command(userFlags, !kept.isEmpty()), shrink(trial, cause)));
    }
  }

  /** A trial that hangs keeps its threads and its heap, so nothing runs after it. */
  private Optional<Finding> shrink(Trial trial, Throwable cause) {
    if (trial.mode() != Mode.DETERMINISTIC || cause instanceof TimeoutException) {
      return Optional.empty();
    }
    long end = System.nanoTime() + SHRINKING_LIMIT.toNanos();
    AtomicReference<Throwable> latest = new AtomicReference<>(cause);
    Trial least =
        trial.with(
            Shrinker.shrink(
                trial.steps(),
                steps -> fails(trial.with(steps), latest),
                () -> System.nanoTime() - end < 0 && !(latest.get() instanceof TimeoutException)));
    return Optional.of(
        new Finding(
            least,
            Objects.requireNonNull(latest.get()),
            least.command(userFlags, true),
            Optional.empty()));
  }

  private boolean fails(Trial trial, AtomicReference<Throwable> cause) {
    try {
      attempt(trial);
      return false;
    } catch (ExecutionException e) {
      cause.set(Objects.requireNonNull(e.getCause()));
      return true;
    }
  }

  private Outcome attempt(Trial trial) throws ExecutionException {
    FutureTask<Outcome> task = new FutureTask<>(() -> runner.run(trial));
    Thread.ofPlatform().daemon().name("stress-trial").start(task);
    try {
      return task.get(trialLimit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw new ExecutionException(hang());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the stress run was interrupted", e);
    }
  }

  /** Carries every thread's stack, which {@code -Dgharial.trace} prints. */
  private TimeoutException hang() {
    TimeoutException hang =
        new TimeoutException("it had not ended after " + trialLimit.toSeconds() + " s");
    Thread.getAllStackTraces()
        .forEach(
            (thread, stack) -> {
              Exception place = new Exception(thread.getName());
              place.setStackTrace(stack);
              hang.addSuppressed(place);
            });
    return hang;
  }
}
