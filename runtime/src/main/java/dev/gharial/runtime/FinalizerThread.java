package dev.gharial.runtime;

import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.threads.Daemon;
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

  /** The thread, while it is at work on a finalizer. Guarded by this object's lock. */
  private @Nullable Thread worker;

  FinalizerThread(Heap heap, Storage storage) {
    this.heap = heap;
    thread = new Daemon("finalizer", this::step, FinalizerThread::report);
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
      if (heap.storage.holdsFinalizers && waiting == 0) {
        return false;
      }
      worker = Thread.currentThread();
    }
    try {
      runNext();
    } catch (RuntimeException | Error e) {
      report(e);
    } finally {
      synchronized (this) {
        worker = null;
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
        report(e);
      }
    }
  }

  private static void report(Throwable failure) {
    Thread current = Thread.currentThread();
    ThreadGroup group = current.getThreadGroup();
    if (group != null) {
      group.uncaughtException(current, failure);
    }
  }

  /** Waits until no finalizer is queued or running. The caller is not a running mutator. */
  synchronized void awaitIdle() {
    if (Thread.currentThread().equals(worker)) {
      throw new IllegalStateException("a finalizer cannot wait for the finalizers");
    }
    boolean interrupted = false;
    waiting++;
    heap.storage.watchdog.setFinalizersAwaited(true);
    thread.wake();
    while (worker != null || (!queue.isEmpty() && heap.storage.health.isSound())) {
      interrupted |= Waiting.await(this);
    }
    waiting--;
    heap.storage.watchdog.setFinalizersAwaited(waiting > 0);
    Waiting.restore(interrupted);
  }

  void close() {
    thread.close();
    table.takeAll().forEach(FinalizerThread::runNatives);
  }
}
