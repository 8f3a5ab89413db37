package dev.gharial.runtime.mutator;

import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.Waiting;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Stops the mutators.
 *
 * <p>A stop is a set of requests. Whichever thread is the last to stop running does the work, with
 * this object's lock held, so a lone mutator never waits for another thread to be scheduled. The
 * lock also orders every mutator's writes before the work, and the work before their next reads.
 */
public final class World {
  /** Collect the nurseries, and whatever else is due. */
  public static final int COLLECT = 1;

  /** Collect everything, or start a cycle that will. */
  public static final int COLLECT_ALL = 2;

  /** The non-moving collector's final synchronisation. */
  public static final int SYNC = 4;

  /** With {@link #COLLECT}: start a non-moving cycle even if none is due. */
  public static final int START_CYCLE = 8;

  /** Run the actions that mutators have left with {@link Safepoints#whileStopped}. */
  public static final int ACT = 16;

  /** With {@link #COLLECT_ALL}: the heap is out of room. */
  public static final int DESPERATELY = 32;

  /** What is done while the mutators are stopped. It does not throw. */
  public interface Work {
    Pause run(int requests);
  }

  private Work work = requests -> Pause.MINOR;
  private BooleanSupplier watch = () -> true;
  private int running;
  private int parked;
  private int requests;
  private long stops;
  private Pause lastPause = Pause.MINOR;

  /**
   * Requests that wait for a mutator to notice them. The collector's thread does not stop the world
   * itself, or the first mutators to stop would wait for one that is far from a safepoint, and a
   * lone mutator's pause would begin before it had stopped.
   */
  private int suggested;

  /** Whether a mutator at a safepoint has anything to do here. */
  private volatile boolean attention;

  /**
   * Sets the work of a stop, and what a waiting mutator does between two naps, with this object's
   * lock held. If that returns false, the mutator runs on unserved; so no later stop may move an
   * object.
   */
  public synchronized void open(Work newWork, BooleanSupplier look) {
    work = newWork;
    watch = look;
  }

  /** A number that changes whenever the mutators are asked to stop, and whenever they have. */
  synchronized long round() {
    return 2 * stops + (attention ? 1 : 0);
  }

  public synchronized boolean isAnyRunning() {
    return running > 0;
  }

  boolean needsAttention() {
    return attention;
  }

  /** Makes the calling thread a running mutator, once any stop is over. */
  synchronized void enter() {
    if (requests == 0) {
      running++;
    } else {
      park();
    }
  }

  /** Ends the calling thread's time as a running mutator. */
  synchronized void leave() {
    running--;
    runIfStopped();
  }

  public synchronized void suggest(int request) {
    suggested |= request;
    attention = true;
    runIfStopped();
  }

  /** Serves a request on the calling thread, and returns null instead if any mutator is running. */
  public synchronized @Nullable Pause runIfNoneRunning(int request) {
    if (running > 0) {
      return null;
    }
    suggest(request);
    return lastPause;
  }

  /**
   * Stops the calling mutator until the request, which may be 0, and all others are served.
   *
   * @return the kind of pause if the caller began it, and so is the one to report it
   */
  synchronized @Nullable Pause stop(int request) {
    boolean first = requests == 0;
    requests |= request | suggested;
    suggested = 0;
    if (requests == 0) {
      return null;
    }
    attention = true;
    running--;
    park();
    return first ? lastPause : null;
  }

  private void park() {
    long seen = stops;
    parked++;
    runIfStopped();
    boolean interrupted = false;
    boolean hopeful = true;
    while (stops == seen && hopeful) {
      interrupted |= Waiting.await(this, Watchdog.NAP_MILLIS);
      hopeful = stops != seen || watch.getAsBoolean();
    }
    if (stops == seen) {
      parked--;
      running++;
    }
    Waiting.restore(interrupted);
  }

  private void runIfStopped() {
    int due = requests | suggested;
    if (running > 0 || due == 0) {
      return;
    }
    lastPause = work.run(due);
    requests = 0;
    suggested = 0;
    attention = false;
    // Parked mutators count as running from here, so the next stop cannot overtake and starve them.
    running = parked;
    parked = 0;
    stops++;
    notifyAll();
  }
}
