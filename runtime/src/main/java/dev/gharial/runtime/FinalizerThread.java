package dev.gharial.runtime;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.threads.Daemon;
import dev.gharial.runtime.threads.Uncaught;
import dev.gharial.runtime.threads.Waiting;
import dev.gharial.runtime.weak.FinalizerQueue;
import dev.gharial.runtime.weak.FinalizerTable;
import dev.gharial.runtime.wiring.Storage;
import org.jspecify.annotations.Nullable;

/** Runs the finalizers of dead weak pointers, one at a time, as a mutator of its own. */
final class FinalizerThread {
  final FinalizerTable<Finalizer> table;
  final FinalizerQueue queue;

  private final Heap heap;
  private final Daemon thread;
  private boolean started;

  /** How many mutators wait for the finalizers. Guarded by this object's lock. */
  private int waiting;

  // How many finalizers have ended, and must have for the latest waiter. Guarded likewise.
  private long finishedCount;
  private long awaitedCount;

  /** The thread, while it is at work on a finalizer. Guarded by this object's lock. */
  private @Nullable Thread worker;

  FinalizerThread(Heap heap, Storage storage) {
    this.heap = heap;
    thread = new Daemon("finalizer", this::step, storage.health::fail);
    queue = new FinalizerQueue(storage.roots, thread::wake);
    table = new FinalizerTable<>(storage.allocator::countForeign);
    storage.plan.watchFinalizers(() -> !queue.isEmpty());
  }

  /** Starts the thread when the first finalizer is added. */
  synchronized void start() {
    if (!started) {
      Capability[] capabilities = heap.storage.capabilities;
      capabilities[capabilities.length - 1].wantsNursery = true;
      thread.start();
      started = true;
    }
  }

  private boolean step() {
    synchronized (this) {
      if (queue.isEmpty() || !heap.storage.health.isSound()) {
        notifyAll();
        return false;
      }
      if (heap.storage.holdsFinalizers && finishedCount >= awaitedCount) {
        return false;
      }
      worker = Thread.currentThread();
    }
    try {
      runNext();
    } catch (Throwable e) {
      Uncaught.report(e);
    } finally {
      synchronized (this) {
        worker = null;
        finishedCount = queue.takenCount();
        if (waiting > 0) {
          notifyAll();
        }
      }
    }
    return true;
  }

  private void runNext() {
    DirectMutator direct =
        DirectMutator.holding(heap, heap.storage.attachments.attachForFinalizers());
    try {
      FinalizerTable.Entry<Finalizer> entry = table.take(queue.take(direct.capability));
      run(entry, direct.access, direct.pop());
    } finally {
      direct.close();
    }
  }

  /** Runs the Java finalizer, and then, whatever it does, the native ones, newest first. */
  static void run(
      FinalizerTable.@Nullable Entry<Finalizer> entry, ReferenceCheck access, long environment) {
    if (entry == null) {
      return;
    }
    Finalizer finalizer = entry.finalizer();
    try {
      if (finalizer != null) {
        finalizer.run(access.mutator(), access.fresh(environment));
      }
    } finally {
      if (!entry.natives().isEmpty()) {
        access.outside(() -> runNatives(entry));
      }
    }
  }

  private static void runNatives(FinalizerTable.Entry<Finalizer> entry) {
    for (FinalizerTable.NativeFinalizer finalizer : entry.natives().reversed()) {
      try {
        finalizer.run();
      } catch (RuntimeException e) {
        Uncaught.report(e);
      }
    }
  }

  /**
   * Waits for the finalizers that are queued or running now. The caller is not a running mutator.
   */
  synchronized void awaitDue() {
    if (isCallerAtWork()) {
      throw new IllegalStateException("a finalizer cannot wait for the finalizers");
    }
    boolean interrupted = false;
    long due = queue.addedCount();
    awaitedCount = due;
    waiting++;
    heap.storage.watchdog.setFinalizersAwaited(true);
    thread.wake();
    while (finishedCount < due && (worker != null || heap.storage.health.isSound())) {
      interrupted |= Waiting.await(this);
    }
    waiting--;
    heap.storage.watchdog.setFinalizersAwaited(waiting > 0);
    Waiting.restore(interrupted);
  }

  synchronized boolean isCallerAtWork() {
    return Thread.currentThread().equals(worker);
  }

  void close() {
    thread.close();
    table.takeAll().forEach(FinalizerThread::runNatives);
  }
}
