package dev.gharial.runtime.machine;

import static dev.gharial.runtime.machine.Primitive.effect;
import static dev.gharial.runtime.machine.Primitive.number;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The primitives for threads, exceptions, sparks and the event log.
 *
 * <ul>
 *   <li>{@code fork# action} starts a thread with the caller's masking state, and gives its id.
 *   <li>{@code myThreadId# _} gives the caller's id, and {@code threadNumber# !t} a thread's
 *       number, which is 1 for the main one.
 *   <li>{@code threadStatus# !t} gives 0 if it is running, 1 if runnable and 2 if finished. If it
 *       waits, it gives 3 for an {@code MVar}, 4 for a transaction, 5 for a thunk, 6 for an
 *       exception that it sent, and 7 for a delay.
 *   <li>{@code yield# _} lets other threads run, and {@code delay# !microseconds} sleeps.
 *   <li>{@code raise# e} raises an exception.
 *   <li>{@code catch# action handler} runs the action. If that raises {@code e}, it evaluates
 *       {@code handler e}, masked.
 *   <li>{@code killThread# !t e} raises {@code e} in a thread, and waits while that is masked.
 *   <li>{@code maskAsyncExceptions# action} lets another thread's exception in only while the
 *       action is blocked. {@code maskUninterruptible# action} never lets it in, and {@code
 *       unmaskAsyncExceptions# action} always does.
 *   <li>{@code getMaskingState# _} gives 0 if unmasked, 1 if masked and 2 if uninterruptible.
 *   <li>{@code spark# x} offers {@code x} to an idle capability, and {@code numSparks# _} counts
 *       the waiting sparks.
 *   <li>{@code traceEvent# !s}, {@code traceMarker# !s} and {@code labelThread# !t !s} write a
 *       fully evaluated string to the event log, as a message, a marker or a thread's name.
 * </ul>
 */
final class ThreadPrimitives {
  /** A longer delay is as good as for ever, and must not overflow. */
  private static final long LONGEST_DELAY_MICROS = 1L << 50;

  private ThreadPrimitives() {}

  static List<Primitive> all() {
    return List.of(
        new Primitive("fork#", ".", ThreadPrimitives::fork),
        new Primitive("yield#", ".", ThreadPrimitives::yieldThread),
        new Primitive("delay#", "!", ThreadPrimitives::delay),
        new Primitive(
            "myThreadId#", ".", call -> call.values.of(Builtin.THREAD_ID, call.worker.thread())),
        number("threadNumber#", "!", call -> Fields.get(target(call), Threads.NUMBER)),
        number("threadStatus#", "!", call -> Threads.state(target(call)).ordinal()),
        new Primitive("killThread#", "!.", ThreadPrimitives::throwTo),
        new Primitive("raise#", ".", ThreadPrimitives::raise),
        new Primitive(
            "catch#",
            "..",
            call -> call.runAction(call.argument(0), Op.CATCH, call.argument(1), mask(call))),
        new Primitive("maskAsyncExceptions#", ".", call -> withMask(call, Threads.MASKED)),
        new Primitive("maskUninterruptible#", ".", call -> withMask(call, Threads.UNINTERRUPTIBLE)),
        new Primitive("unmaskAsyncExceptions#", ".", call -> withMask(call, Threads.UNMASKED)),
        number("getMaskingState#", ".", ThreadPrimitives::mask),
        effect(
            "labelThread#",
            "!!",
            call ->
                call.worker.events.threadLabelled(
                    Fields.get(target(call), Threads.NUMBER), Values.text(call.argument(1)))),
        effect(
            "traceEvent#", "!", call -> call.worker.events.message(Values.text(call.argument(0)))),
        effect(
            "traceMarker#", "!", call -> call.worker.events.marker(Values.text(call.argument(0)))),
        effect("spark#", ".", ThreadPrimitives::spark),
        number("numSparks#", ".", call -> call.machine.sparks.count()));
  }

  private static long target(Call call) {
    return call.unwrap(0, Builtin.THREAD_ID, "a thread id");
  }

  private static long mask(Call call) {
    return Fields.get(call.worker.thread(), Threads.MASK);
  }

  private static long fork(Call call) {
    Worker worker = call.worker;
    long thread =
        worker.fork(
            call.argument(0), true, worker.image.entry(Program.Entry.THREAD_HANDLER), mask(call));
    worker.machine.idling.wakeOne();
    return call.values.of(Builtin.THREAD_ID, thread);
  }

  private static long yieldThread(Call call) {
    call.worker.stack.pop();
    call.worker.yieldThread();
    return Call.HANDLED;
  }

  private static long delay(Call call) {
    long micros = Math.clamp(call.number(0), 0, LONGEST_DELAY_MICROS);
    call.worker.scheduler.sleep(call.worker, TimeUnit.MICROSECONDS.toNanos(micros));
    return Call.HANDLED;
  }

  private static long raise(Call call) {
    call.worker.raise(call.argument(0), false);
    return Call.HANDLED;
  }

  private static long withMask(Call call, int mask) {
    long action = call.argument(0);
    int site = call.site();
    call.worker.stack.pop();
    call.worker.stack.changeMask(mask);
    return call.apply(action, site);
  }

  private static void spark(Call call) {
    if (call.machine.sparks.add(call.worker.index, Thunks.resolve(call.argument(0)))) {
      call.machine.idling.wakeOne();
    }
  }

  /**
   * Raises an exception in a thread at once if it is not running and may be interrupted. Otherwise
   * the sender waits, interruptibly, until the thread takes it.
   */
  private static long throwTo(Call call) {
    Worker worker = call.worker;
    long message = call.values.blank(WaitQueues.ENTRY);
    long target = target(call);
    long exception = call.argument(1);
    long sender = worker.thread();
    if (target == sender) {
      worker.fields.set(sender, Threads.EXCEPTION, exception);
      return call.unit();
    }
    synchronized (worker.scheduler) {
      if (Threads.state(target) == Threads.State.FINISHED) {
        return call.unit();
      }
      if (isInterruptible(target)) {
        worker.scheduler.interrupt(worker, target, exception);
        return call.unit();
      }
      if (worker.scheduler.block(worker, Threads.State.ON_THROW)) {
        worker.fields.set(message, WaitQueues.PAYLOAD, exception);
        worker.queues.add(target, message, sender, false);
      }
      return Call.HANDLED;
    }
  }

  private static boolean isInterruptible(long thread) {
    Threads.State state = Threads.state(thread);
    return state != Threads.State.RUNNING
        && Fields.get(thread, Threads.EXCEPTION) == Refs.NULL
        && Scheduler.mayInterrupt(thread, state);
  }
}
