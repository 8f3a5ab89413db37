package dev.gharial.runtime.stepping;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.storage.Capability;
import dev.gharial.runtime.storage.Storage;
import java.lang.invoke.MethodHandles;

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
  public Cycles(Heap heap, Mutator mutator) {
    this.storage = storageOf(heap);
    this.mutator = mutator;
    this.capability = storage.attachments.ofCurrentThread();
  }

  /** An accessor on {@link Heap} would be exported, and this package is not. */
  public static Storage storageOf(Heap heap) {
    try {
      return (Storage)
          MethodHandles.privateLookupIn(Heap.class, MethodHandles.lookup())
              .findVarHandle(Heap.class, "storage", Storage.class)
              .get(heap);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("a heap has no storage", e);
    }
  }

  public Phase phase() {
    return storage.old.phase();
  }

  /** See {@link NonmovingCollector#paceByHand}. */
  public void setStepSize(int entries) {
    storage.old.paceByHand(entries);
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
      storage.old.step();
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
