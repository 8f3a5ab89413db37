package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Stacks;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.eventlog.CapabilityEvents;
import dev.gharial.runtime.eventlog.StopStatus;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootStack;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.plan.Plan;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.weak.FinalizerQueue;
import dev.gharial.runtime.weak.WeakTable;
import org.jspecify.annotations.Nullable;

/** Runs threads on one capability, and does for them whatever the interpreter cannot. */
final class Worker {
  /**
   * The worker's roots: its thread, what that will enter next, and a list of empty stack chunks.
   */
  static final int THREAD = 0;

  static final int VALUE = 1;
  static final int SPARE_CHUNK = 2;

  private static final int ROOTS = 3;

  /** Quick calls between two looks at the clock, the safepoint and the thread's messages. */
  private static final int FUEL = 2000;

  final Machine machine;
  final int index;
  final Capability capability;
  final Image image;
  final Scheduler scheduler;
  final Allocation allocation;
  final Values values;
  final Fields fields;
  final WaitQueues queues;
  final Updates updates;
  final ThreadStack stack;
  final Transactions transactions;
  final Unwinder unwinder;
  final Call call;
  final CapabilityEvents events;

  private final Interpreter interpreter;
  private final @Nullable Stepper stepper;
  private final Plan plan;
  private final long sliceNanos;
  private final long firstChunkBytes;
  private long sliceEnd;

  /** The threads that it has woken since it last polled. */
  private int woken;

  Worker(Machine machine, int index, Capability capability) {
    this.machine = machine;
    this.index = index;
    this.capability = capability;
    Settings settings = machine.parts.settings();
    image = machine.image;
    events = machine.parts.log().capability(index);
    scheduler = machine.scheduler;
    plan = machine.parts.plan();
    Profiler profiler = machine.parts.profiler();
    sliceNanos = (long) (settings.get(Flags.TIME_SLICE) * 1e9);
    firstChunkBytes = Memory.alignUp(settings.get(Flags.FIRST_STACK), WORD_BYTES);
    allocation = Allocation.of(machine.parts.allocator(), capability, profiler);
    values = new Values(image, allocation, capability.roots);
    fields = new Fields(capability.barrier);
    queues = new WaitQueues(fields);
    updates =
        new Updates(
            capability.barrier,
            machine.parts.statics(),
            queue -> machine.scheduler.wakeAll(this, queue));
    interpreter =
        new Interpreter(
            image, capability.nursery.range(), updates, settings.get(Flags.EAGER_BLACKHOLING));
    stepper =
        profiler != null && profiler.recorder().followsObjects()
            ? new Stepper(interpreter, profiler.recorder())
            : null;
    stack = new ThreadStack(this, settings, profiler == null ? null : profiler.recorder());
    transactions = new Transactions(this);
    unwinder = new Unwinder(this);
    call = new Call(this);
    for (int i = 0; i < ROOTS; i++) {
      capability.roots.push(Refs.NULL);
    }
  }

  long root(int which) {
    return capability.roots.get(which);
  }

  void setRoot(int which, long ref) {
    capability.roots.set(which, ref);
  }

  long thread() {
    return root(THREAD);
  }

  long value() {
    return root(VALUE);
  }

  void setValue(long ref) {
    setRoot(VALUE, ref);
  }

  /** Runs threads until the machine stops. */
  void run() {
    while (!machine.isStopped()) {
      poll();
      machine.stopIfInterrupted();
      machine.interrupts.serve(this);
      forkFinalizer();
      setRoot(THREAD, nextThread());
      if (thread() != Refs.NULL) {
        runThread();
      } else if (!forkSpark()) {
        machine.idling.idle(this);
      }
    }
  }

  private long nextThread() {
    long thread = scheduler.next(this);
    while (thread == Scheduler.NOT_YET) {
      poll();
      thread = scheduler.next(this);
    }
    return thread;
  }

  /** A safepoint, which begins a new batch of {@link Wakeups}. */
  private void poll() {
    woken = 0;
    plan.poll(capability);
  }

  /** Counts a thread that is about to be woken, or returns false if the batch is full. */
  boolean countWakeup() {
    if (woken == Wakeups.BATCH) {
      return false;
    }
    woken++;
    return true;
  }

  /** Clears the backlog of {@link Wakeups}, and leaves room for half a batch. Objects may move. */
  void finishWaking() {
    while (woken > Wakeups.BATCH / 2 || scheduler.wakeups.hasBacklog()) {
      poll();
      synchronized (scheduler) {
        scheduler.wakeups.serveBacklog(this);
      }
    }
  }

  /**
   * Goes on to the next older chunk of the stack. Objects may move: popping a deep stack may update
   * any number of old thunks, and neither calls nor allocates.
   */
  void leaveChunk() {
    stack.shrink();
    poll();
  }

  /**
   * Starts a thread on the finalizers that are due. This comes at each context switch while any are
   * left, so one that blocks holds up no other, and the further they fall behind, the more threads
   * work on them.
   */
  private void forkFinalizer() {
    if (takeFinalizer()) {
      long handler = image.entry(Program.Entry.THREAD_HANDLER);
      fork(capability.roots.pop(), true, handler, Threads.UNMASKED, true);
    }
  }

  /** Pushes the next finalizer on the roots, and returns whether there was one. */
  private boolean takeFinalizer() {
    FinalizerQueue finalizers = machine.parts.weaks().queue(WeakTable.AS_THREAD);
    if (finalizers.isEmpty()) {
      return false;
    }
    synchronized (scheduler) {
      boolean any = !finalizers.isEmpty();
      if (any) {
        finalizers.take(capability);
      }
      return any;
    }
  }

  /** Has a thread whose finalizer has ended run the next, unless it has been sent an exception. */
  private boolean goOnFinalizing() {
    if (Fields.get(thread(), Threads.FINALIZES) == 0
        || Fields.get(thread(), WaitQueues.FIRST) != Refs.NULL
        || !takeFinalizer()) {
      return false;
    }
    Fields.setWord(thread(), Threads.MASK, Threads.UNMASKED);
    stack.push(Op.CATCH, image.entry(Program.Entry.THREAD_HANDLER), Threads.UNMASKED);
    stack.pushArgument(image.unit(), 0);
    setValue(capability.roots.pop());
    return true;
  }

  private boolean forkSpark() {
    long spark = machine.sparks.take(index, capability.barrier);
    if (spark != Refs.NULL) {
      fork(spark, false, Refs.NULL, Threads.UNMASKED);
    }
    return spark != Refs.NULL;
  }

  /**
   * Makes a runnable thread that evaluates a closure, and returns it.
   *
   * @param applies whether to apply the closure to {@code ()}
   * @param handler a static function for uncaught exceptions, or null to ignore them
   */
  long fork(long closure, boolean applies, long handler, long mask) {
    return fork(closure, applies, handler, mask, false);
  }

  private long fork(long closure, boolean applies, long handler, long mask, boolean finalizes) {
    RootStack roots = capability.roots;
    roots.push(closure);
    roots.push(stack.newChunk(firstChunkBytes, 0));
    long thread = values.blank(Threads.HEADER);
    long chunk = roots.pop();
    capability.barrier.beforeWritingStack(chunk);
    ThreadStack.push(chunk, image.frames[Op.STOP], 0, 0);
    if (handler != Refs.NULL) {
      ThreadStack.push(chunk, image.frames[Op.CATCH], handler, mask);
    }
    if (applies) {
      ThreadStack.push(chunk, image.argumentFrames[1], 0, image.unit());
    }
    fields.set(thread, Threads.STACK, chunk);
    fields.set(thread, Threads.VALUE, roots.pop());
    Fields.setWord(thread, Threads.NUMBER, machine.threadNumbers.incrementAndGet());
    Fields.setWord(thread, Threads.MASK, mask);
    Fields.setWord(thread, Threads.FINALIZES, finalizes ? 1 : 0);
    Fields.setWord(thread, Threads.STACK_BYTES, Stacks.sizeBytes(chunk));
    events.threadCreated(Fields.get(thread, Threads.NUMBER));
    scheduler.enqueue(this, thread);
    return thread;
  }

  private void runThread() {
    machine.switches.incrementAndGet();
    events.threadRuns(Fields.get(thread(), Threads.NUMBER));
    setValue(fields.take(thread(), Threads.VALUE));
    if (Fields.get(thread(), Threads.COMPLETED) != 0) {
      Fields.setWord(thread(), Threads.COMPLETED, 0);
      stack.pop();
    }
    if (machine.parts.weaks().hasLapsed(Fields.get(thread(), Threads.REGISTRATION))) {
      long registration =
          machine
              .parts
              .weaks()
              .create(allocation, capability.roots, thread(), thread(), thread(), WeakTable.THREAD);
      fields.set(thread(), Threads.REGISTRATION, registration);
      if (Fields.get(thread(), Threads.NUMBER) == Threads.MAIN) {
        machine.interrupts.mainRegistered(this, registration);
      }
    }
    transactions.restartIfStale();
    sliceEnd = 0;
    interpreter.fuel = FUEL;
    while (thread() != Refs.NULL && !machine.isStopped()) {
      if (!raisePending()) {
        serve(interpret());
      }
    }
    // Only a thread that the end of the program cut short is still running.
    events.threadStops(StopStatus.YIELDING);
    setValue(Refs.NULL);
  }

  private boolean raisePending() {
    long thread = thread();
    if (Fields.get(thread, WaitQueues.FIRST) != Refs.NULL
        && Fields.get(thread, Threads.MASK) == Threads.UNMASKED
        && Fields.get(thread, Threads.EXCEPTION) == Refs.NULL) {
      scheduler.receive(this, thread);
    }
    long exception = fields.take(thread, Threads.EXCEPTION);
    if (exception != Refs.NULL) {
      raise(exception, true);
    }
    return exception != Refs.NULL;
  }

  void raise(long exception, boolean asynchronous) {
    if (!unwinder.raise(exception, asynchronous)) {
      if (Fields.get(thread(), Threads.NUMBER) == Threads.MAIN) {
        machine.fail("uncaught exception: " + Values.describe(Thunks.resolve(value())));
      }
      finish();
    }
  }

  private Exit interpret() {
    long chunk = stack.dirtyChunk();
    interpreter.top = Stacks.top(chunk);
    interpreter.limit = chunk + Stacks.CHUNK_FIELD_BYTES + image.stackSlackBytes;
    interpreter.thread = thread();
    interpreter.value = value();
    interpreter.unclaimed = 0;
    setValue(Refs.NULL);
    Exit exit = stepper == null ? interpreter.run() : stepper.run();
    Stacks.setTop(chunk, interpreter.top);
    setValue(interpreter.value);
    return exit;
  }

  private void serve(Exit exit) {
    if (exit == Exit.ERROR || exit == Exit.DIVIDE_BY_ZERO) {
      long exception =
          exit == Exit.ERROR
              ? runtimeError(interpreter.error)
              : image.constant(Builtin.DIVIDE_BY_ZERO);
      setValue(values.application(Program.Entry.RAISE, exception));
    }
    // Claiming before any primitive runs means that two threads never both do a thunk's effects.
    if (interpreter.unclaimed > 0 && !unwinder.claimThunks(interpreter.unclaimed)) {
      return;
    }
    finishWaking();
    switch (exit) {
      case REST -> rest();
      case HEAP -> machine.parts.allocator().refill(capability);
      case STACK -> {
        if (!stack.grow(interpreter.neededBytes)) {
          raise(image.constant(Builtin.STACK_OVERFLOW), true);
        }
      }
      case BLACKHOLE -> awaitBlackhole();
      case PRIMITIVE -> {
        if (call.run(interpreter.primitiveAt) && scheduler.now() >= sliceEnd) {
          // The thread's next call rests.
          interpreter.fuel = 0;
        }
      }
      case FRAME -> returnToFrame();
      case ERROR, DIVIDE_BY_ZERO -> {}
    }
  }

  long runtimeError(String message) {
    return values.of(Builtin.RUNTIME_ERROR, values.string(message));
  }

  private void rest() {
    interpreter.fuel = FUEL;
    poll();
    machine.stopIfInterrupted();
    transactions.restartIfStale();
    // The slice is timed from the first rest, so a thread that blocks at once never reads the
    // clock.
    long now = scheduler.now();
    sliceEnd = sliceEnd == 0 ? now + sliceNanos : sliceEnd;
    if (now >= sliceEnd || machine.interrupts.isRequested()) {
      yieldThread();
    }
  }

  /** Sends the thread to the back of the run queue. */
  void yieldThread() {
    long thread = thread();
    release();
    events.threadStops(StopStatus.YIELDING);
    scheduler.enqueue(this, thread);
  }

  /** Puts the rest of the thread's state in the heap, where any worker can take it up. */
  void release() {
    fields.set(thread(), Threads.VALUE, value());
    setRoot(THREAD, Refs.NULL);
  }

  private void awaitBlackhole() {
    RootStack roots = capability.roots;
    roots.push(values.blank(WaitQueues.ENTRY));
    long fresh = values.blank(WaitQueues.BLOCKING_QUEUE);
    long entry = roots.pop();
    long thread = thread();
    // A collection may have cut an evaluated thunk out.
    long thunk = value();
    if (!Values.typeOf(thunk).isUpdatable()) {
      return;
    }
    synchronized (scheduler) {
      long owner = Fields.get(thunk, Thunks.INDIRECTEE);
      if (owner == Refs.NULL || !Thunks.isOwner(owner)) {
        return;
      }
      long queue = Values.typeOf(owner) == ClosureType.BLOCKING_QUEUE ? owner : fresh;
      fields.set(fresh, WaitQueues.CONTENT, owner);
      events.threadWillWaitFor(Fields.get(Fields.get(queue, WaitQueues.CONTENT), Threads.NUMBER));
      // An update that comes after this replacement finds the queue, and waits for the lock.
      if (updates.replace(thunk, owner, queue)
          && scheduler.block(this, Threads.State.ON_BLACKHOLE)) {
        queues.add(queue, entry, thread, false);
      }
    }
  }

  private void returnToFrame() {
    switch (stack.topKind()) {
      case Op.UNDERFLOW -> leaveChunk();
      case Op.STOP -> finish();
      case Op.RESTORE_MASK -> {
        Fields.setWord(thread(), Threads.MASK, stack.word(0));
        stack.pop();
      }
      case Op.ATOMICALLY -> transactions.commit();
      default -> transactions.commitNested();
    }
  }

  private void finish() {
    if (goOnFinalizing()) {
      return;
    }
    long registration = fields.take(thread(), Threads.REGISTRATION);
    if (registration != Refs.NULL) {
      machine.parts.weaks().kill(registration);
    }
    if (Fields.get(thread(), Threads.NUMBER) == Threads.MAIN) {
      machine.stop();
    }
    scheduler.finish(this);
  }
}
