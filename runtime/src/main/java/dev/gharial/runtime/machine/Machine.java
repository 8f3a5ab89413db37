package dev.gharial.runtime.machine;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.eventlog.EventLog;
import dev.gharial.runtime.mutator.Attachments;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.plan.Allocator;
import dev.gharial.runtime.plan.IdleCollector;
import dev.gharial.runtime.plan.Plan;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.threads.Waiting;
import dev.gharial.runtime.tracing.WeakProcessors;
import dev.gharial.runtime.weak.NameTable;
import dev.gharial.runtime.weak.WeakTable;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One run of a program on a heap, with a worker for each capability. */
public final class Machine {
  /** What the machine uses of a heap. It shares the tables with the embedding API. */
  public record Parts(
      Settings settings,
      BlockAllocator blocks,
      Counters counters,
      WeakProcessors processors,
      RootSet roots,
      Attachments attachments,
      Safepoints safepoints,
      @Nullable Profiler profiler,
      Plan plan,
      IdleCollector idle,
      Allocator allocator,
      StaticArea statics,
      WeakTable weaks,
      NameTable names,
      HandleTable stablePointers,
      EventLog log) {}

  /** The program's surroundings. Workers call it from several threads. */
  public interface Host {
    /** Writes to standard output, or to standard error. The caller has stepped out of the heap. */
    void write(String text, boolean isError);

    /** A number that the program is run with, by its position. */
    OptionalLong argument(long index);

    /**
     * Whoever sets this, and then unparks the thread that runs the machine, has {@code
     * UserInterrupt} raised in the main thread.
     */
    AtomicBoolean userInterrupt();

    /** Allocates a foreign pointer to zeroed memory from the C library. */
    long allocateForeign(Capability capability, long bytes);

    MemorySegment foreignSegment(Capability capability, long foreign);
  }

  final Parts parts;
  final Host host;
  final Image image;
  final Scheduler scheduler;
  final Sparks sparks;
  final Idling idling;
  final UserInterrupts interrupts;
  final AtomicLong threadNumbers = new AtomicLong();
  final AtomicLong switches = new AtomicLong();
  final CommitHistory commits = new CommitHistory();

  private final int workers;
  private final AtomicReference<String> failure = new AtomicReference<>("");
  private volatile @Nullable Throwable crash;
  private volatile boolean stopped;

  /** The caller is a running mutator, so no collection sees the machine half made. */
  private Machine(Parts parts, Program program, Host host) {
    this.parts = parts;
    this.host = host;
    workers = parts.settings.get(Flags.CAPABILITIES);
    parts.plan.enableShortCuts(parts.settings.get(Flags.SELECTORS));
    image = Loader.load(program, parts.statics, parts.blocks);
    scheduler = new Scheduler(parts.roots, parts.weaks.queue(WeakTable.THREAD));
    sparks = new Sparks(parts, workers);
    parts.processors.add(sparks);
    interrupts = new UserInterrupts(host.userInterrupt(), parts.roots, parts.weaks);
    idling = new Idling(this, workers);
    parts.weaks.queue(WeakTable.THREAD).onWork(idling::wakeAll);
    parts.weaks.queue(WeakTable.AS_THREAD).onWork(idling::wakeAll);
  }

  /**
   * Runs a program until its main thread ends. The calling thread is the first worker.
   *
   * @return why the program failed, if it did
   */
  public static Optional<String> run(Parts parts, Program program, Host host) {
    Attachments attachments = parts.attachments;
    Capability capability = attachments.attach();
    List<Thread> others = new ArrayList<>();
    Machine machine;
    try {
      machine = new Machine(parts, program, host);
      machine.guard(() -> machine.lead(capability, others));
    } finally {
      attachments.detach(capability);
      others.forEach(Waiting::join);
    }
    Throwable cause = machine.crash;
    if (cause instanceof RuntimeException unchecked) {
      throw unchecked;
    }
    if (cause instanceof Error error) {
      throw error;
    }
    if (cause != null) {
      throw new IllegalStateException("the program's output threw " + cause, cause);
    }
    return Optional.ofNullable(machine.failure.get()).filter(message -> !message.isEmpty());
  }

  private void lead(Capability capability, List<Thread> others) {
    Worker first = new Worker(this, 0, capability);
    first.fork(
        image.entry(Program.Entry.MAIN),
        false,
        image.entry(Program.Entry.MAIN_HANDLER),
        Threads.UNMASKED);
    for (int i = 1; i < workers; i++) {
      int index = i;
      others.add(
          Thread.ofPlatform()
              .name("gharial-worker-" + i)
              .daemon()
              .start(() -> guard(() -> follow(index))));
    }
    first.run();
  }

  private void follow(int index) {
    Capability capability = parts.attachments.attach();
    try {
      new Worker(this, index, capability).run();
    } finally {
      parts.attachments.detach(capability);
    }
  }

  private void guard(Runnable work) {
    try {
      work.run();
    } catch (Throwable e) {
      if (crash == null) {
        crash = e;
      }
      stop();
    }
  }

  boolean hasWork() {
    return stopped
        || scheduler.hasWork()
        || interrupts.isRequested()
        || sparks.count() > 0
        || !parts.weaks.queue(WeakTable.AS_THREAD).isEmpty();
  }

  boolean isStopped() {
    return stopped;
  }

  void stop() {
    stopped = true;
    idling.wakeAll();
  }

  void fail(String message) {
    if (!stopped) {
      failure.compareAndSet("", message);
    }
    stop();
  }

  void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      fail("the program was interrupted");
    }
  }
}
