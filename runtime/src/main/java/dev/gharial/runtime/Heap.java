package dev.gharial.runtime;

import dev.gharial.runtime.eventlog.EventLog;
import dev.gharial.runtime.machine.Machine;
import dev.gharial.runtime.mutator.Failures;
import dev.gharial.runtime.objects.HandleTable;
import dev.gharial.runtime.objects.StaticArea;
import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.profile.Profiler;
import dev.gharial.runtime.telemetry.Lifetime;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.StackGuard;
import dev.gharial.runtime.threads.Uncaught;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.weak.NameTable;
import dev.gharial.runtime.weak.WeakTable;
import dev.gharial.runtime.wiring.Storage;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A garbage-collected heap in native memory. A process may have several. Its methods are
 * thread-safe; objects are reached through a {@link Mutator}.
 *
 * <p>The heap's own threads ignore interrupts. If one of them or a collection throws, every mutator
 * gets {@link HeapCorruptedException} with that cause at its next slow path, and from then on at
 * every allocation, write and use of a root.
 */
public final class Heap implements AutoCloseable {
  private static final Failures FAILURES =
      new Failures() {
        @Override
        public RuntimeException exhausted(String message) {
          return new HeapExhaustedException(message);
        }

        @Override
        public RuntimeException corrupted(String message, Throwable cause) {
          return new HeapCorruptedException(message, cause);
        }
      };

  final @Nullable Profiler profiler;
  final Storage storage;
  final HandleTable handles;
  final HandleTable stablePointers;
  final FinalizerThread finalizers;
  final WeakTable weaks;
  final NameTable names;
  final StaticArea statics;

  /** Replaced before the heap opens, if its flags ask for a log. */
  volatile EventLog eventLog = EventLog.OFF;

  private final AtomicBoolean hasRunProgram = new AtomicBoolean();

  private final Object closing = new Object();
  private final Reports reports;

  final Lifetime lifetime;

  private final WarmUp warmUp;

  private Heap(HeapOptions options, Lifetime lifetime, WarmUp warmUp, Reports reports) {
    this.reports = reports;
    profiler = reports.beginProfile(options);
    this.lifetime = lifetime;
    this.warmUp = warmUp;
    storage = new Storage(options.settings, FAILURES, profiler == null ? Census.NONE : profiler);
    handles = new HandleTable(storage.roots);
    stablePointers = new HandleTable(storage.roots);
    finalizers = new FinalizerThread(this, storage);
    storage.beforeClosing(finalizers::close);
    Tracers tracers = storage.plan.tracers();
    weaks =
        new WeakTable(
            tracers,
            storage.blocks,
            storage.roots,
            storage.capabilities[0].barrier,
            finalizers.queue);
    names = new NameTable(tracers, storage.blocks);
    statics = new StaticArea(storage.blocks, storage.generations);
    List.of(weaks, names, statics).forEach(storage.processors::add);
    try {
      reports.begin(this, options);
      storage.open();
      warmUp.start();
      lifetime.opened();
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /**
   * Opens a heap with {@link HeapOptions#parse(String...) runtime flags}.
   *
   * @throws IllegalArgumentException if the flags are wrong
   */
  public static Heap open(String... flags) {
    return open(HeapOptions.parse(flags));
  }

  /**
   * Opens a heap. The first time in a process, another thread then runs the collector on a scratch
   * heap until the JVM has compiled it. With a pause target or {@code --warm-up=on}, this method
   * does that first.
   *
   * <p>If a report cannot be written, no other report's file is touched. If the system refuses even
   * the smallest reservation of addresses, the first use of Gharial throws {@link
   * OutOfMemoryError}.
   *
   * @throws java.io.UncheckedIOException if the file of a report cannot be written
   */
  public static Heap open(HeapOptions options) {
    new StackGuard().beforeLongPath();
    Reports.requireWritable(options);
    Lifetime lifetime = new Lifetime(ReportFlags.timesCpu(options.settings));
    WarmUp warmUp = new WarmUp(options.settings);
    warmUp.await();
    Reports reports = new Reports();
    try {
      return new Heap(options, lifetime, warmUp, reports);
    } catch (RuntimeException | Error e) {
      reports.close();
      throw e;
    }
  }

  /**
   * Makes the calling thread a mutator, until the result is closed. If the thread dies first, the
   * mutator is closed for it once it is in another's way.
   *
   * @throws IllegalStateException if the thread already is one, or {@code -N} others are
   */
  public Mutator attach() {
    return DirectMutator.holding(this, storage.attachments.attach()).access.mutator();
  }

  /** Hands the heap over to a lazy program, which happens once at most. */
  Machine.Parts forProgram() {
    storage.attachments.requireAllFree();
    if (hasRunProgram.getAndSet(true)) {
      throw new IllegalStateException("a heap runs one program: open another");
    }
    warmUp.await();
    warmUp.start();
    return new Machine.Parts(
        storage.settings,
        storage.blocks,
        storage.counters,
        storage.processors,
        storage.roots,
        storage.attachments,
        storage.safepoints,
        profiler,
        storage.plan,
        storage.idle,
        storage.allocator,
        statics,
        weaks,
        names,
        stablePointers,
        eventLog);
  }

  /**
   * Makes every mutator's slow paths throw, so that it can be closed. The lab calls this by name.
   */
  void abandon() {
    storage.health.fail(new IllegalStateException("the run was cancelled"));
  }

  /** The totals so far. They can still be read once the heap is closed. */
  public Statistics statistics() {
    return new Statistics(storage, lifetime);
  }

  /**
   * Writes a message to the event log, if {@code -l} keeps one and the heap is open. Any thread may
   * call it, and it never waits for the file. The text is cut at 65,535 bytes of UTF-8.
   */
  public void traceEvent(String message) {
    eventLog.shared().message(Objects.requireNonNull(message, "message"));
  }

  /** As {@link #traceEvent}, for a marker: a named moment, which viewers draw on the time line. */
  public void traceMarker(String name) {
    eventLog.shared().marker(Objects.requireNonNull(name, "name"));
  }

  /** Adds a listener for every later pause. */
  public void onPause(PauseListener listener) {
    Objects.requireNonNull(listener, "listener");
    PauseKind[] kinds =
        Stream.of(Pause.values())
            .map(pause -> PauseKind.valueOf(pause.name()))
            .toArray(PauseKind[]::new);
    storage.observers.add(
        new Observer() {
          @Override
          public void paused(Pause kind, long startNanos, long durationNanos) {
            try {
              listener.paused(kinds[kind.ordinal()], startNanos, durationNanos);
            } catch (Throwable e) {
              Uncaught.report(e);
            }
          }
        });
  }

  /**
   * Ends the heap's threads, runs the native finalizers that have not run, and gives its memory
   * back. It waits for a Java finalizer that has begun; the others never do. Closing twice is
   * harmless, and the second call waits for the first.
   *
   * <p>A concurrent cycle that is under way is dropped.
   *
   * @throws IllegalStateException if another live thread still has a mutator
   * @throws java.io.UncheckedIOException if a report could not be written; the heap is closed
   */
  @Override
  public void close() {
    new StackGuard().beforeLongPath();
    storage.observers.requireNoListener();
    // A finalizer cannot wait for a closing that waits for it.
    if (finalizers.isCallerAtWork() || Thread.holdsLock(closing)) {
      if (storage.attachments.isClosed()) {
        return;
      }
      throw new IllegalStateException("a finalizer cannot close its heap");
    }
    synchronized (closing) {
      lifetime.closing();
      storage.close();
      warmUp.close();
      lifetime.closed();
      reports.close();
    }
  }
}
