package dev.gharial.runtime.threads;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Drains several work stacks in parallel. The caller of {@link #run} is worker 0.
 *
 * <p>A worker's stack is private, so pushes and pops are plain. While any worker is idle, a busy
 * one keeps the older part of its stack on a shelf, and idle ones steal whole shelves.
 *
 * <h2>Note: termination</h2>
 *
 * <p>Only a busy worker fills a shelf, and it empties its own before it goes idle. So when no
 * worker is busy there is no work. A worker may become busy only while another is, which makes zero
 * final, and means that {@code run} never waits for a helper that has not been scheduled yet.
 *
 * <p>A worker whose time is up leaves its work on its shelf instead. What nobody has taken from the
 * shelves by the end of the run goes back to worker 0.
 */
public final class WorkPool implements AutoCloseable {
  private static final int SPINS_BEFORE_YIELD = 64;

  /** The work of each worker. */
  public interface Job {
    WordStack stack(int worker);

    /** Does a few microseconds of work, and returns whether this worker can find no more. */
    boolean drainSome(int worker);

    /** Whether the workers must stop, though there may be more to do. It stays true for the run. */
    default boolean isTimeUp() {
      return false;
    }
  }

  private static final class Shelf extends Padded {
    final WordStack words;

    /** Set under this object's lock, which publishes the words to the thief. */
    volatile boolean stocked;

    Shelf(ChunkSource chunks) {
      words = new WordStack(chunks);
    }
  }

  private final Job job;
  private final Shelf[] shelves;
  private final Daemon[] helpers;
  private final AtomicInteger busy = new AtomicInteger();
  private volatile @Nullable Throwable failure;
  private final AtomicBoolean guestAtWork = new AtomicBoolean();
  private long guestDeadline;
  private boolean started;

  /** Makes a pool whose helper threads start on its first run. */
  public WorkPool(String name, int workers, Job job, ChunkSource chunks) {
    this(name, workers, false, job, chunks);
  }

  /** Makes one that may have one more worker, with no thread of its own, for {@link #assist}. */
  public WorkPool(String name, int workers, boolean hasGuest, Job job, ChunkSource chunks) {
    this.job = job;
    shelves = new Shelf[workers + (hasGuest ? 1 : 0)];
    Arrays.setAll(shelves, worker -> new Shelf(chunks));
    helpers = new Daemon[workers - 1];
    Arrays.setAll(helpers, i -> new Daemon(name + "-" + (i + 1), () -> help(i + 1), this::fail));
  }

  /** Starts the helper threads, if they have not been. */
  public void start() {
    if (!started) {
      started = true;
      for (Daemon helper : helpers) {
        helper.start();
      }
    }
  }

  /** Returns once the work is done or the time is up, and every worker's writes are visible. */
  public void run() {
    start();
    // Pairs with tryJoin, and publishes the job's state to the helpers.
    busy.set(1);
    for (Daemon helper : helpers) {
      helper.wake();
    }
    work(0);
    for (int spins = 1; busy.get() > 0; spins++) {
      pause(spins);
    }
    boolean more = true;
    while (more) {
      more = steal(0);
    }
    Throwable cause = failure;
    if (cause instanceof RuntimeException unchecked) {
      throw unchecked;
    }
    if (cause != null) {
      throw new IllegalStateException("a worker failed", cause);
    }
  }

  /**
   * Has the calling thread join the run under way as its last worker, until a time at the latest.
   * Returns whether it could.
   */
  public boolean assist(long deadlineNanos) {
    if (!guestAtWork.compareAndSet(false, true)) {
      return false;
    }
    try {
      int guest = shelves.length - 1;
      if (!isAnyStocked() || !tryJoin()) {
        return false;
      }
      guestDeadline = deadlineNanos;
      workWhileBusy(guest, true);
      return true;
    } finally {
      guestAtWork.set(false);
    }
  }

  private boolean help(int worker) {
    if (tryJoin()) {
      work(worker);
    }
    return false;
  }

  private void work(int worker) {
    do {
      workWhileBusy(worker, false);
    } while (awaitWork());
  }

  private void workWhileBusy(int worker, boolean isGuest) {
    try {
      drainAndSteal(worker, isGuest);
    } catch (RuntimeException | Error e) {
      fail(e);
    } finally {
      busy.decrementAndGet();
    }
  }

  private void drainAndSteal(int worker, boolean isGuest) {
    Shelf own = shelves[worker];
    do {
      while (failure == null && !job.drainSome(worker)) {
        if (job.isTimeUp() || (isGuest && System.nanoTime() - guestDeadline > 0)) {
          synchronized (own) {
            own.words.takeAll(job.stack(worker));
            own.stocked = true;
          }
          return;
        }
        if (!own.stocked && busy.get() < shelves.length) {
          synchronized (own) {
            job.stack(worker).shareWith(own.words);
            own.stocked = !own.words.isEmpty();
          }
        }
      }
    } while (steal(worker));
  }

  private boolean steal(int worker) {
    for (int i = 0; i < shelves.length; i++) {
      Shelf shelf = shelves[(worker + i) % shelves.length];
      if (shelf.stocked) {
        synchronized (shelf) {
          job.stack(worker).takeAll(shelf.words);
          shelf.stocked = false;
        }
        return true;
      }
    }
    return false;
  }

  /**
   * Waits until there is a shelf to steal, or the run is over. Returns whether the caller is busy.
   */
  private boolean awaitWork() {
    for (int spins = 1; busy.get() > 0 && !job.isTimeUp(); spins++) {
      if (isAnyStocked() && tryJoin()) {
        return true;
      }
      pause(spins);
    }
    return false;
  }

  private boolean isAnyStocked() {
    for (Shelf shelf : shelves) {
      if (shelf.stocked) {
        return true;
      }
    }
    return false;
  }

  private static void pause(int spins) {
    if (spins % SPINS_BEFORE_YIELD == 0) {
      Thread.yield();
    } else {
      Thread.onSpinWait();
    }
  }

  private boolean tryJoin() {
    for (int count = busy.get(); count > 0; count = busy.get()) {
      if (busy.compareAndSet(count, count + 1)) {
        return true;
      }
    }
    return false;
  }

  private void fail(Throwable cause) {
    failure = cause;
  }

  @Override
  public void close() {
    for (Daemon helper : helpers) {
      helper.close();
    }
  }
}
