package dev.gharial.runtime.threads;

import dev.gharial.kernels.memory.Priority;
import dev.gharial.kernels.memory.Usage;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A background thread that takes steps until there is nothing to do, and then sleeps.
 *
 * <h2>Note: giving way without being starved</h2>
 *
 * <p>A thread of low priority leaves a mutator its processor, but on a busy host gets next to none
 * itself, and Linux lets no thread raise its priority again. So a daemon that gives way has a
 * second thread, which takes the steps for a while whenever the first finds itself {@linkplain
 * Starvation starved}. Only the one that is on duty takes steps, and only it hands the duty over.
 */
public final class Daemon implements AutoCloseable {
  private static final int NICENESS = 15;

  private final BooleanSupplier step;
  private final Thread normal;
  private final Thread modest;
  private final Starvation starvation = new Starvation(Runtime.getRuntime().availableProcessors());
  private volatile Thread onDuty;
  private volatile boolean closed;

  /** A step that parks, on a lock or for a time, uses up the permit that a waker gave. */
  private volatile boolean woken;

  /** Since when the thread on duty has wanted a processor, as far as that is not yet counted. */
  private volatile long wantedSince;

  private volatile boolean asleep;
  private boolean givesWay;
  private long reliefEnd;

  /**
   * Makes a thread, not yet started.
   *
   * @param step does a short piece of work, and returns whether there may be more
   * @param onFailure receives what {@code step} throws; the thread then ends
   */
  public Daemon(String name, BooleanSupplier step, Consumer<Throwable> onFailure) {
    this.step = step;
    Thread.Builder builder =
        Thread.ofPlatform()
            .name("gharial-" + name)
            .daemon()
            .uncaughtExceptionHandler(new Handler(onFailure));
    normal = builder.unstarted(this::run);
    modest = builder.unstarted(this::runModestly);
    onDuty = normal;
  }

  private record Handler(Consumer<Throwable> onFailure) implements Thread.UncaughtExceptionHandler {
    @Override
    public void uncaughtException(Thread thread, Throwable failure) {
      onFailure.accept(failure);
    }
  }

  static boolean isOwn(Thread thread) {
    return thread.getUncaughtExceptionHandler() instanceof Handler;
  }

  private void runModestly() {
    starvation.begin(System.nanoTime(), Usage.threadCpuNanos(), Usage.processCpuNanos());
    Priority.giveWay(NICENESS);
    run();
  }

  private void run() {
    while (!closed) {
      Waiting.forgetInterrupt();
      if (!Thread.currentThread().equals(onDuty)) {
        LockSupport.park(this);
        continue;
      }
      woken = false;
      boolean more = step.getAsBoolean();
      if (!(givesWay && handsOver()) && !more && !woken && !closed) {
        rest(Long.MAX_VALUE);
      }
    }
  }

  /** Returns whether the other thread is on duty now. */
  private boolean handsOver() {
    long now = System.nanoTime();
    long wanted = now - wantedSince;
    wantedSince = now;
    if (normal.equals(onDuty)) {
      return now - reliefEnd > 0 && handTo(modest);
    }
    long relief =
        starvation.wanted(wanted)
            ? starvation.verdict(now, Usage.threadCpuNanos(), Usage.processCpuNanos())
            : 0;
    reliefEnd = now + relief;
    return relief > 0 && handTo(normal);
  }

  private boolean handTo(Thread other) {
    onDuty = other;
    LockSupport.unpark(other);
    return true;
  }

  /** For a step: sleeps for this long, or until woken. */
  public void rest(long nanos) {
    long start = System.nanoTime();
    asleep = true;
    if (nanos == Long.MAX_VALUE) {
      LockSupport.park(this);
    } else {
      LockSupport.parkNanos(this, nanos);
    }
    // A waker has said since when it is wanted.
    if (asleep) {
      asleep = false;
      wantedSince = start + Math.min(nanos, System.nanoTime() - start);
    }
  }

  public void start() {
    normal.start();
  }

  /**
   * Starts the thread, at a lower priority if it is to give way. With more busy threads than
   * processors, the scheduler then has such threads share one, and leaves a mutator its own.
   */
  public void start(boolean givingWay) {
    givesWay = givingWay && Priority.canGiveWay();
    if (givesWay) {
      wantedSince = System.nanoTime();
      onDuty = modest;
      modest.start();
    }
    start();
  }

  /** Makes the thread take another step. Does nothing if it was never started. */
  public void wake() {
    if (asleep) {
      wantedSince = System.nanoTime();
      asleep = false;
    }
    woken = true;
    LockSupport.unpark(onDuty);
  }

  /** Ends the thread after its current step, and waits for that. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(normal);
    LockSupport.unpark(modest);
    Waiting.join(normal);
    Waiting.join(modest);
  }
}
