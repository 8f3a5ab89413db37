package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.WordVector;
import dev.gharial.runtime.weak.WeakTable;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Raises {@code UserInterrupt} in the main thread. As in GHC, a new thread throws it, so masking is
 * respected, and the main thread is known only weakly, so it can still be found deadlocked.
 */
final class UserInterrupts {
  private final AtomicBoolean requested;
  private final WeakTable weaks;

  /** The main thread's latest weak pointer. Guarded by the scheduler's lock. */
  private final WordVector registration;

  /** Whether a request waits for the main thread to register. Guarded likewise. */
  private boolean deferred;

  UserInterrupts(AtomicBoolean requested, RootSet roots, WeakTable weaks) {
    this.requested = requested;
    this.weaks = weaks;
    registration = roots.addShared(1);
  }

  boolean isRequested() {
    return requested.get();
  }

  void mainRegistered(Worker worker, long weak) {
    synchronized (worker.scheduler) {
      registration.set(0, weak);
      if (deferred) {
        deferred = false;
        requested.set(true);
      }
    }
  }

  /** Forks the thread that throws, if there is a request. Objects may move. */
  void serve(Worker worker) {
    if (!isRequested() || !requested.getAndSet(false)) {
      return;
    }
    long main;
    synchronized (worker.scheduler) {
      long weak = registration.get(0);
      main = weaks.hasLapsed(weak) ? Refs.NULL : weaks.valueOf(worker.capability.barrier, weak);
      deferred = main == Refs.NULL;
    }
    if (main != Refs.NULL) {
      long id = worker.values.of(Builtin.THREAD_ID, main);
      worker.fork(
          worker.values.application(Program.Entry.INTERRUPT, id),
          false,
          Refs.NULL,
          Threads.UNMASKED);
    }
  }
}
