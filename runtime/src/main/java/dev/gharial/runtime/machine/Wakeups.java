package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.mutator.WriteBarrier;
import dev.gharial.runtime.objects.HandleTable;
import java.util.ArrayDeque;

/**
 * Wakes the threads of wait queues, in order and in batches, under the scheduler's lock.
 *
 * <h2>Note: waking in batches</h2>
 *
 * <p>A commit, an update, a {@code putMVar} or the end of a thread may wake any number of threads,
 * and can reach no safepoint. It wakes a batch, and leaves the rest of the queue in a backlog.
 * Workers clear the backlog, with a safepoint before each batch, before they take a thread from the
 * run queue and before they run a primitive. So to a program all the threads wake at once.
 *
 * <p>A primitive that another worker has already begun counts as having come first. If it joins a
 * queue of the backlog, it is served with the others; a transaction then merely runs again. Only a
 * put has to wait, since the {@code MVar} may be about to fill. See {@code WakingTest}.
 */
final class Wakeups {
  /** The most threads that a worker wakes between two safepoints. */
  static final int BATCH = 256;

  /** What is done for the threads of one queue. */
  interface Service {
    /** Serves the first entry, which is null in an empty queue, and returns whether to go on. */
    boolean serve(Worker worker, long queue, long entry, long value);
  }

  /** A queue that is partly served, and the value for its threads, each held by a handle. */
  private record Job(Service service, int queue, int value) {}

  private final HandleTable handles;
  private final ArrayDeque<Job> backlog = new ArrayDeque<>();

  /** Lets a worker look at the backlog without the lock. */
  private volatile boolean hasBacklog;

  Wakeups(HandleTable handles) {
    this.handles = handles;
  }

  boolean hasBacklog() {
    return hasBacklog;
  }

  /** Serves a queue now, as far as the worker's batch goes, and the rest later. No object moves. */
  void serve(Worker worker, Service service, long queue, long value) {
    boolean waitsItsTurn = hasBacklog && Fields.get(queue, WaitQueues.FIRST) != Refs.NULL;
    if (waitsItsTurn || !serveBatch(worker, service, queue, value)) {
      WriteBarrier barrier = worker.capability.barrier;
      backlog.add(new Job(service, handles.add(barrier, queue), handles.add(barrier, value)));
      hasBacklog = true;
    }
  }

  /** Serves the backlog as far as the worker's batch goes, and returns whether it is empty. */
  boolean serveBacklog(Worker worker) {
    while (hasBacklog) {
      Job job = backlog.getFirst();
      if (!serveBatch(worker, job.service, handles.get(job.queue), handles.get(job.value))) {
        return false;
      }
      backlog.removeFirst();
      hasBacklog = !backlog.isEmpty();
      handles.free(worker.capability.barrier, job.queue);
      handles.free(worker.capability.barrier, job.value);
    }
    return true;
  }

  /** Returns whether the queue is done with. */
  private static boolean serveBatch(Worker worker, Service service, long queue, long value) {
    long entry;
    do {
      entry = Fields.get(queue, WaitQueues.FIRST);
      if (entry != Refs.NULL && !worker.countWakeup()) {
        return false;
      }
    } while (service.serve(worker, queue, entry, value));
    return true;
  }
}
