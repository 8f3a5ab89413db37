package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.tracing.WeakProcessor;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What goes wrong in the host's callbacks, its memory or its closing leaves the heap whole. */
class HostAccidentsTest {
  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void fullJavaHeapLeavesTheHeapWhole(String collector, @TempDir Path directory) throws Exception {
    String errors =
        Child.run(
            directory,
            Glutton.class,
            "-Dcollector=" + collector,
            "-Xmx12m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1");
    assertThat(Integer.parseInt(errors.strip())).isPositive();
  }

  /** Fills the Java heap, and gives a little back each time that an operation fails for that. */
  static final class Glutton {
    private static Object[] ballast;

    public static void main(String[] arguments) {
      // The JVM never again links a lambda that it once had no memory for.
      new Accidents(System.getProperty("collector"), false, Glutton::runCalmly).runAll();
      // There is no -DS, since the checker needs Java memory within a collection.
      Accidents accidents = new Accidents(System.getProperty("collector"), false, Glutton::run);
      accidents.runAll();
      System.out.println(accidents.errors);
    }

    private static int runCalmly(int count, IntConsumer operation) {
      for (int i = 0; i < count; i++) {
        operation.accept(i);
      }
      return 0;
    }

    private static int run(int count, IntConsumer operation) {
      for (int words = 1 << 16; words > 0; words >>= 4) {
        try {
          while (true) {
            Object[] more = new Object[words];
            more[0] = ballast;
            ballast = more;
          }
        } catch (OutOfMemoryError expected) {
          // Smaller pieces may still fit.
        }
      }
      int errors = 0;
      for (int i = 0; i < count; ) {
        try {
          operation.accept(i);
          i++;
        } catch (OutOfMemoryError e) {
          for (int pieces = 1 << errors++; pieces > 0 && ballast != null; pieces--) {
            ballast = (Object[]) ballast[0];
          }
        }
      }
      ballast = null;
      return errors;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc --checked"})
  void afterACollectionFailsHalfWayEveryCallThrows(String flags) {
    try (HeapFixture f = new HeapFixture(flags)) {
      Mutator m = f.mutator;
      m.push(f.box(1));
      Handle handle = m.newHandle(m.getRoot(0));
      f.heap.storage.processors.add(
          new WeakProcessor() {
            @Override
            public void afterCopying(int oldest) {
              throw new OutOfMemoryError("in a collection");
            }
          });
      for (Runnable call :
          List.<Runnable>of(
              m::collectMinor,
              () -> m.getRoot(0),
              m::pop,
              () -> m.push(NULL),
              () -> m.get(handle),
              () -> f.box(2),
              () -> m.newBytes(1, (byte) 0),
              m::collect)) {
        assertThatThrownBy(call::run)
            .isInstanceOf(HeapCorruptedException.class)
            .hasMessageContaining("in a collection");
      }
    }
  }

  @Test
  void listenerThatThrowsOrUsesTheHeapIsReportedAndTheHeapLives() throws InterruptedException {
    List<Throwable> reported = new ArrayList<>();
    long[] value = {0};
    Runnable program =
        () -> {
          try (HeapFixture f = new HeapFixture("")) {
            f.heap.onPause((kind, start, nanos) -> f.mutator.collect());
            f.heap.onPause((kind, start, nanos) -> f.heap.close());
            f.heap.onPause(
                (kind, start, nanos) -> {
                  throw new AssertionError("queue full");
                });
            f.mutator.push(f.box(42));
            f.mutator.collectMinor();
            value[0] = f.unbox(f.mutator.pop());
          }
        };
    Thread.ofPlatform()
        .uncaughtExceptionHandler(
            (thread, failure) -> {
              reported.add(failure);
              throw new IllegalStateException("so does the handler");
            })
        .start(program)
        .join();
    assertThat(value[0]).isEqualTo(42);
    assertThat(reported)
        .extracting(Throwable::getMessage)
        .containsExactly(
            "a pause listener cannot use its heap",
            "a pause listener cannot use its heap",
            "queue full");
  }

  @Test
  void listenerThatThrowsInAnIdleCollectionLeavesTheHeapAlive() {
    Semaphore heard = new Semaphore(0);
    try (HeapFixture f = new HeapFixture("-I0.001")) {
      f.mutator.push(f.box(42));
      f.heap.onPause(
          (kind, start, nanos) -> {
            heard.release();
            throw new IllegalStateException("this listener is meant to throw");
          });
      for (int i = 0; i < 2; i++) {
        f.mutator.stepOut();
        heard.acquireUninterruptibly();
        f.mutator.stepIn();
      }
      assertThat(f.unbox(f.mutator.pop())).isEqualTo(42);
    }
  }

  @Test
  void secondCloseWaitsForTheFirst() throws InterruptedException {
    Heap heap = MachineFixture.open("-A256k");
    Semaphore begun = new Semaphore(0);
    Semaphore mayEnd = new Semaphore(0);
    AtomicBoolean ended = new AtomicBoolean();
    try (Mutator m = heap.attach()) {
      long key = m.construct(HeapFixture.BOX, 1);
      Finalizer slow =
          (own, environment) -> {
            own.stepOut();
            begun.release();
            mayEnd.acquireUninterruptibly();
            heap.close();
            ended.set(true);
          };
      m.weakPointers().create(key, key, slow, NULL);
      m.collect();
    }
    begun.acquire();
    AtomicInteger early = new AtomicInteger();
    Runnable closing =
        () -> {
          heap.close();
          early.addAndGet(ended.get() ? 0 : 1);
        };
    List<Thread> closers =
        List.of(Thread.ofPlatform().start(closing), Thread.ofPlatform().start(closing));
    while (!heap.storage.attachments.isClosed()
        || closers.stream().anyMatch(each -> each.getState() == Thread.State.RUNNABLE)) {
      Thread.yield();
    }
    mayEnd.release();
    for (Thread closer : closers) {
      closer.join();
    }
    assertThat(early).hasValue(0);
  }

  @Test
  void awaitingFinalizersEndsThoughEachMakesAnotherFallDue() {
    AtomicInteger runs = new AtomicInteger();
    AtomicBoolean ownRan = new AtomicBoolean();
    try (HeapFixture f = new HeapFixture("--aging=off")) {
      Finalizer endless =
          new Finalizer() {
            @Override
            public void run(Mutator own, long environment) {
              runs.incrementAndGet();
              long key = own.construct(HeapFixture.BOX, 0);
              own.weakPointers().create(key, key, this, NULL);
              own.collectMinor();
            }
          };
      endless.run(f.mutator, NULL);
      long key = f.box(1);
      f.mutator.weakPointers().create(key, key, (own, environment) -> ownRan.set(true), NULL);
      f.mutator.collect();
      f.mutator.weakPointers().awaitFinalizers();
      assertThat(ownRan).isTrue();
      assertThat(runs).hasValueGreaterThan(1);
    }
  }
}
