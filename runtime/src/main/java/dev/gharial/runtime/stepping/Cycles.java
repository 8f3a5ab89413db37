package dev.gharial.runtime.stepping;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.policy.StepSizes;
import dev.gharial.runtime.wiring.Storage;
import dev.gharial.runtime.wiring.Wired;

/**
 * Drives the non-moving collector by hand, on the mutator's thread. With {@code
 * --collector-thread=off} a cycle moves only when it is told to, so a test can act at an exact
 * point of it. Objects may move in every method that starts or steps a cycle.
 */
public final class Cycles {
  private final Storage storage;
  private final Mutator mutator;
  private final Capability capability;

  /** The calling thread is the mutator's. */
  public Cycles(Mutator mutator) {
    this.mutator = mutator;
    storage = ((Wired) mutator).storage();
    capability = storage.attachments.ofCurrentThread();
  }

  /** A wait takes one step, so no clock decides how far a cycle gets. */
  private record Fixed(int stepEntries, long compactionUnits, long waitNanos)
      implements StepSizes {}

  public Phase phase() {
    return storage.plan.cycles().phase();
  }

  /**
   * Gives every later step about this many entries. Small ones let a mutator act between any two
   * objects.
   */
  public void setStepSize(int entries) {
    setStepSize(storage, entries);
  }

  /** The same, for a heap that a lazy program has. */
  public static void setStepSize(Storage storage, int entries) {
    storage.plan.cycles().setSizes(new Fixed(entries, entries, 0));
  }

  /** From now on, finalizers run only while a mutator waits for them. */
  public void holdFinalizers() {
    storage.holdsFinalizers = true;
  }

  /** Collects the young generations, and takes a snapshot unless a cycle is under way. */
  public void start() {
    storage.safepoints.startCycle(capability);
    mutator.safepoint();
  }

  /** Takes one step, unless the collector has a thread for that, and answers its handshakes. */
  public void step() {
    stepUnanswered();
    mutator.safepoint();
  }

  /** Takes one step likewise, and leaves its handshakes for a later safepoint. No object moves. */
  public void stepUnanswered() {
    if (!storage.settings.get(Flags.COLLECTOR_THREAD)) {
      storage.plan.cycles().step();
    }
  }

  /**
   * Steps until the cycle enters a phase. On entering {@code MARKING} nothing is marked yet; in
   * {@code SYNCING}, the mutator's next safepoint is the final synchronisation.
   */
  public void runTo(Phase wanted) {
    while (phase() != wanted) {
      if (phase() == Phase.IDLE) {
        throw new IllegalStateException("the cycle ended before " + wanted);
      }
      if (!storage.plan.cycles().step()) {
        mutator.safepoint();
      }
    }
  }

  /** Takes a snapshot, and stops just before the first object is marked. */
  public void startMarking() {
    start();
    runTo(Phase.MARKING);
  }

  public void finish() {
    runTo(Phase.IDLE);
  }
}
