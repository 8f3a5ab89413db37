package dev.gharial.runtime;

import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.storage.Capabilities;
import dev.gharial.runtime.storage.Capability;
import dev.gharial.runtime.storage.Storage;

/**
 * Drives the non-moving collector by hand, on the mutator's thread. With {@code
 * --collector-thread=off} a cycle moves only when it is told to, so a test can act at an exact
 * point of it. Objects may move in every method but {@link #phase}.
 */
public final class Cycles {
  private final Storage storage;
  private final Mutator mutator;
  private final Capability capability;

  public Cycles(Heap heap, Mutator mutator) {
    this.storage = heap.storage;
    this.mutator = mutator;
    this.capability = Capabilities.ofCurrentThread(storage);
  }

  public Phase phase() {
    return storage.old.phase();
  }

  /** Collects the young generations, and takes a snapshot unless a cycle is under way. */
  public void start() {
    storage.safepoints.startCycle(capability);
    mutator.safepoint();
  }

  /** Takes one step, unless the collector has a thread for that, and answers its handshakes. */
  public void step() {
    if (!storage.settings.get(Flags.COLLECTOR_THREAD)) {
      storage.old.step();
    }
    mutator.safepoint();
  }

  /**
   * Steps until the cycle enters a phase. On entering {@code MARKING} nothing is marked yet; in
   * {@code SYNCING}, the mutator's next safepoint is the final synchronisation.
   */
  public void runTo(Phase wanted) {
    while (phase() != wanted) {
      if (phase() == Phase.IDLE) {
        throw new AssertionError("the cycle ended before " + wanted);
      }
      if (!storage.old.step()) {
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
