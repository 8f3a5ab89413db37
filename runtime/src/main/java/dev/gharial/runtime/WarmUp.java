package dev.gharial.runtime;

import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.options.WarmUpMode;
import dev.gharial.runtime.threads.Daemon;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the collector on scratch heaps until the JVM has compiled it, on behalf of one heap.
 * Interpreted segment access is so slow that a first collection would take ten times as long as
 * later ones.
 *
 * <p>The exercise takes each kind of object and the rare branches, so that no later pause loads a
 * class or deoptimises. It runs for a second at most, or for 3.6 s under a pause target, and the
 * lazy machine adds up to half as much again.
 */
final class WarmUp implements AutoCloseable {
  /** An exercise ends after two stretches this long in which the JVM hardly compiled. */
  private static final long STRETCH_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long QUIET_COMPILER_MILLIS = 50;
  private static final int QUIET_STRETCHES = 2;
  private static final int MOST_STRETCHES = 10;

  /** Under a pause target, a compiler that is still busy would take a pause's processor. */
  private static final int MOST_THOROUGH_STRETCHES = 32;

  private static final int COMPACTING_STRETCHES = 4;

  /** Closing waits while an exercise loads its classes. A heap that hardly lives is spared that. */
  private static final long HEAD_START_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** Held by whoever exercises, and guards changes to {@link #DONE}. */
  private static final Lock EXERCISING = new ReentrantLock();

  private static final Set<Exercise> DONE = ConcurrentHashMap.newKeySet();

  /** Other processes keep the lazy machine's objects out of the compiler's profiles. */
  private static volatile boolean programsExpected;

  private final Settings settings;
  private final WarmUpMode mode;
  private final boolean thorough;
  private volatile boolean closed;
  private @Nullable Daemon background;

  /** It needs doing once in a process. */
  private record Exercise(List<String> flags, boolean lazy, int mostStretches) {}

  WarmUp(Settings settings) {
    this.settings = settings;
    boolean checking = settings.get(Flags.SANITY) || settings.get(Flags.CHECKED);
    mode = checking ? WarmUpMode.OFF : settings.get(Flags.WARM_UP);
    thorough = settings.get(Flags.PAUSE_TARGET) > 0;
  }

  /** Has later warm-ups take in the lazy machine. */
  static void expectPrograms() {
    programsExpected = true;
  }

  /** Does what is left to do, if the heap is to wait for it. */
  void await() {
    if (mode == WarmUpMode.ON) {
      EXERCISING.lock();
      exerciseAndUnlock();
    }
  }

  /** Has another thread do what is left to do, if the heap is not to wait for it. */
  synchronized void start() {
    if (mode != WarmUpMode.BACKGROUND
        || closed
        || (!DONE.isEmpty() && DONE.containsAll(exercises()))) {
      return;
    }
    if (background == null) {
      background = new Daemon("warm-up", this::exerciseUnlessAnotherIs, WarmUp::report);
      background.start();
    } else {
      background.wake();
    }
  }

  private boolean exerciseUnlessAnotherIs() {
    LockSupport.parkNanos(this, HEAD_START_NANOS);
    if (!closed && EXERCISING.tryLock()) {
      exerciseAndUnlock();
    }
    return false;
  }

  /** A heap works without its warm-up, so lack of room for a scratch heap is no error. */
  private static void report(Throwable failure) {
    if (!(failure instanceof HeapExhaustedException)) {
      Thread thread = Thread.currentThread();
      thread.getThreadGroup().uncaughtException(thread, failure);
    }
  }

  private List<Exercise> exercises() {
    List<String> flags = with(settings.kernelFlags(), "--warm-up=off", "-A256k", "-O0", "-F1");
    flags = with(flags, "--aging=on", thorough ? "--pause-target=100ms" : "--pause-target=off");
    int stretches = thorough ? MOST_THOROUGH_STRETCHES : MOST_STRETCHES;
    List<Exercise> all = new ArrayList<>();
    if (programsExpected) {
      all.add(new Exercise(flags, true, stretches / 2));
    }
    if (thorough) {
      List<String> compacting = with(flags, "--compaction=always", "--aging=auto", "-A64k");
      all.add(new Exercise(compacting, false, COMPACTING_STRETCHES));
    }
    all.add(new Exercise(flags, false, stretches));
    return all;
  }

  private static List<String> with(List<String> flags, String... more) {
    return Stream.concat(flags.stream(), Stream.of(more)).toList();
  }

  private void exerciseAndUnlock() {
    try {
      for (Exercise exercise : exercises()) {
        if (!closed && !DONE.contains(exercise)) {
          run(exercise);
          if (!closed) {
            DONE.add(exercise);
          }
        }
      }
    } finally {
      EXERCISING.unlock();
    }
  }

  private void run(Exercise exercise) {
    try (Heap heap = Heap.open(HeapOptions.parse(exercise.flags))) {
      BooleanSupplier goOn = new UntilCompiled(exercise.mostStretches);
      if (exercise.lazy) {
        runProgram(heap, goOn);
      } else {
        try (Mutator mutator = heap.attach()) {
          new WarmUpExercise(mutator, goOn).run(thorough);
        }
      }
    }
  }

  /** Runs a program that makes every type of object, and asks after each round whether to go on. */
  static void runProgram(Heap heap, BooleanSupplier goOn) {
    try (InputStream text =
        Objects.requireNonNull(WarmUp.class.getResourceAsStream("warm-up.stg"))) {
      StgProgram.compile("warm-up.stg", new String(text.readAllBytes(), StandardCharsets.UTF_8))
          .runAsking(
              heap,
              Writer.nullWriter(),
              Writer.nullWriter(),
              index -> OptionalLong.of(goOn.getAsBoolean() ? 1 : 0));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Says whether an exercise should go on. */
  private final class UntilCompiled implements BooleanSupplier {
    private int stretchesLeft;
    private int quietStretches;
    private long stretchEnd = System.nanoTime() + STRETCH_NANOS;
    private long compiledMillis;

    UntilCompiled(int mostStretches) {
      stretchesLeft = mostStretches;
    }

    @Override
    public boolean getAsBoolean() {
      if (!closed && System.nanoTime() - stretchEnd >= 0) {
        long compiled = compilerMillis();
        quietStretches = compiled - compiledMillis < QUIET_COMPILER_MILLIS ? quietStretches + 1 : 0;
        compiledMillis = compiled;
        stretchesLeft = quietStretches == QUIET_STRETCHES ? 0 : stretchesLeft - 1;
        stretchEnd = System.nanoTime() + STRETCH_NANOS;
      }
      return !closed && stretchesLeft > 0;
    }
  }

  private static long compilerMillis() {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    return compiler != null && compiler.isCompilationTimeMonitoringSupported()
        ? compiler.getTotalCompilationTime()
        : 0;
  }

  /** Breaks off an exercise in the background, which the next heap to open starts again. */
  @Override
  public synchronized void close() {
    closed = true;
    if (background != null) {
      background.close();
    }
  }
}
