package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Refs;
import java.util.List;

/**
 * The primitives for {@code MVar}s. They are fair: blocked threads are served in order, and each
 * one's operation is done for it before it wakes, so no other thread can come between.
 *
 * <ul>
 *   <li>{@code newMVar# _} makes an empty one.
 *   <li>{@code takeMVar# !m} empties it, {@code readMVar# !m} reads it and {@code putMVar# !m x}
 *       fills it. Each waits until it can.
 *   <li>{@code tryTakeMVar# !m} and {@code tryReadMVar# !m} give {@code Just} the content, or
 *       {@code Nothing}.
 *   <li>{@code tryPutMVar# !m x} gives whether it filled it.
 * </ul>
 */
final class MVarPrimitives {
  /** The result of a put that must wait for the backlog of {@link Wakeups}, and try again. */
  private static final long NOT_YET = -1;

  private enum Operation {
    TAKE,
    READ,
    PUT
  }

  private MVarPrimitives() {}

  static List<Primitive> all() {
    return List.of(
        new Primitive("newMVar#", ".", call -> call.values.blank(WaitQueues.MVAR)),
        new Primitive("takeMVar#", "!", call -> orBlock(call, Operation.TAKE)),
        new Primitive("readMVar#", "!", call -> orBlock(call, Operation.READ)),
        new Primitive("putMVar#", "!.", call -> orBlock(call, Operation.PUT)),
        new Primitive(
            "tryTakeMVar#", "!", call -> call.values.maybe(attempt(call, Operation.TAKE))),
        new Primitive(
            "tryReadMVar#", "!", call -> call.values.maybe(attempt(call, Operation.READ))),
        new Primitive(
            "tryPutMVar#",
            "!.",
            call -> call.values.bool(attempt(call, Operation.PUT) != Refs.NULL)));
  }

  private static long mvar(Call call) {
    return call.argument(0, ClosureType.MVAR, "an MVar");
  }

  private static long orBlock(Call call, Operation operation) {
    long result = attempt(call, operation);
    if (result != Refs.NULL) {
      return result;
    }
    Worker worker = call.worker;
    long entry = call.values.blank(WaitQueues.ENTRY);
    long mvar = mvar(call);
    long thread = worker.thread();
    worker.fields.set(
        entry, WaitQueues.PAYLOAD, operation == Operation.PUT ? call.argument(1) : Refs.NULL);
    Fields.setWord(entry, WaitQueues.READS, operation == Operation.READ ? 1 : 0);
    synchronized (worker.scheduler) {
      result = attemptOnce(call, operation);
      if (result == Refs.NULL && worker.scheduler.block(worker, Threads.State.ON_MVAR)) {
        // Readers go first, so that they all see the next value.
        worker.queues.add(mvar, entry, thread, operation == Operation.READ);
      }
    }
    return result == NOT_YET ? orBlock(call, operation) : result;
  }

  /** Returns the result, or null if the operation would block. Objects may move. */
  private static long attempt(Call call, Operation operation) {
    long result = attemptOnce(call, operation);
    while (result == NOT_YET) {
      call.worker.finishWaking();
      result = attemptOnce(call, operation);
    }
    return result;
  }

  private static long attemptOnce(Call call, Operation operation) {
    long mvar = mvar(call);
    synchronized (call.worker.scheduler) {
      long content = Fields.get(mvar, WaitQueues.CONTENT);
      if (operation == Operation.PUT) {
        return content == Refs.NULL ? fill(call, mvar, call.argument(1)) : Refs.NULL;
      }
      if (operation == Operation.TAKE && content != Refs.NULL) {
        empty(call, mvar);
      }
      return content;
    }
  }

  private static long fill(Call call, long mvar, long value) {
    Wakeups wakeups = call.worker.scheduler.wakeups;
    if (wakeups.hasBacklog()) {
      return NOT_YET;
    }
    wakeups.serve(call.worker, MVarPrimitives::handOver, mvar, value);
    return call.unit();
  }

  /** The value goes to each reader, and then to one taker or else into the variable. */
  private static boolean handOver(Worker worker, long mvar, long entry, long value) {
    if (entry == Refs.NULL) {
      worker.fields.set(mvar, WaitQueues.CONTENT, value);
      return false;
    }
    worker.scheduler.complete(worker, Fields.get(entry, WaitQueues.THREAD), value);
    return Fields.get(entry, WaitQueues.READS) != 0;
  }

  private static void empty(Call call, long mvar) {
    Worker worker = call.worker;
    long putter = Fields.get(mvar, WaitQueues.FIRST);
    worker.fields.set(
        mvar,
        WaitQueues.CONTENT,
        putter == Refs.NULL ? Refs.NULL : Fields.get(putter, WaitQueues.PAYLOAD));
    if (putter != Refs.NULL) {
      worker.scheduler.complete(worker, Fields.get(putter, WaitQueues.THREAD), call.unit());
    }
  }
}
