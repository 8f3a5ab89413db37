package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Java and native finalizers, and the foreign pointers that are built on them. */
class FinalizerTest extends SteppedHeap {
  private final NativeProbe probe = new NativeProbe();
  private final List<Long> calls = probe.calls;

  @EachCollector
  void explicitFinalizationRunsEverythingOnceOnTheCallingThread(String flags) {
    with(
        flags,
        () -> {
          List<Thread> threads = new CopyOnWriteArrayList<>();
          int weak =
              pushWeak(
                  (own, key) -> {
                    threads.add(Thread.currentThread());
                    calls.add(own.getWord(key, 0));
                  });
          addNative(weak, 1);
          m.collect();
          assertThat(m.weakPointers().finalizeNow(root(weak))).isTrue();
          assertThat(calls).containsExactly(100L, 1L);
          assertThat(m.weakPointers().get(root(weak))).isEqualTo(NULL);
          assertThat(m.weakPointers().finalizeNow(root(weak))).isFalse();
          assertThat(addNative(weak, 2)).isFalse();
          dropAll();
          assertThat(threads).containsExactly(Thread.currentThread());
        });
    assertThat(calls).containsExactly(100L, 1L);
  }

  @EachCollector
  void nativeFinalizersRunAfterTheJavaOneNewestFirst(String flags) {
    with(
        flags,
        () -> {
          int weak = pushWeak((own, key) -> calls.add(own.getWord(key, 0)));
          addNative(weak, 1);
          m.collect();
          addNative(weak, 2);
          addNative(weak, 3);
          dropAll();
          assertThat(calls).containsExactly(100L, 3L, 2L, 1L);
        });
    assertThat(calls).hasSize(4);
  }

  @EachCollector
  void closingRunsOnlyTheNativeFinalizersNewestFirst(String flags) {
    with(
        flags,
        () -> {
          int weak = pushWeak((own, key) -> calls.add(100L));
          addNative(weak, 1);
          addNative(weak, 2);
          m.push(m.foreignMemory().newForeignPointer(MemorySegment.ofAddress(3), probe.function));
          m.collect();
          assertThat(calls).isEmpty();
        });
    assertThat(calls).containsExactly(3L, 2L, 1L);
  }

  @EachCollector
  void finalizerThatThrowsIsReportedAndStopsNothing(String flags) {
    List<Throwable> reported = new CopyOnWriteArrayList<>();
    Thread.UncaughtExceptionHandler before = Thread.getDefaultUncaughtExceptionHandler();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> reported.add(failure));
    try {
      with(
          flags,
          () -> {
            for (long i = 1; i <= 3; i++) {
              addNative(pushWeak(FinalizerTest::fail), i);
            }
            dropAll();
            assertThat(calls).containsExactlyInAnyOrder(1L, 2L, 3L);
            assertThat(reported)
                .extracting(Throwable::getMessage)
                .containsExactly("no", "no", "no");
            m.collect();
            assertThat(f.liveBytesAfterCollecting()).isZero();
          });
    } finally {
      Thread.setDefaultUncaughtExceptionHandler(before);
    }
  }

  @Test
  void explicitFinalizationPassesOnWhatTheFinalizerThrows() {
    with(
        "",
        () -> {
          int weak =
              pushWeak(
                  (own, key) -> {
                    throw new ArithmeticException("no");
                  });
          addNative(weak, 1);
          assertThatThrownBy(() -> m.weakPointers().finalizeNow(root(weak))).hasMessage("no");
          assertThat(calls).containsExactly(1L);
        });
  }

  /** Leaves a root behind, and the mutator stepped out. */
  private static void fail(Mutator own, long environment) {
    own.push(environment);
    own.stepOut();
    throw new ArithmeticException("no");
  }

  @EachCollector
  void finalizerMayAllocateCollectAndMakeWeakPointers(String flags) {
    with(
        flags,
        () -> {
          pushWeak(
              (own, environment) -> {
                int key = own.push(environment);
                for (int i = 0; i < 40_000; i++) {
                  own.construct(LINK, NULL, i);
                }
                own.collect();
                calls.add(own.getWord(own.getRoot(key), 0));
                long next = own.construct(BOX, 200);
                own.weakPointers()
                    .create(next, next, (later, box) -> calls.add(later.getWord(box, 0)), next);
                own.collect();
              });
          dropAll();
          m.weakPointers().awaitFinalizers();
          assertThat(calls).containsExactly(100L, 200L);
        });
  }

  @Test
  void finalizerCanNeitherWaitForFinalizersNorCloseTheHeap() {
    List<String> refusals = new CopyOnWriteArrayList<>();
    with(
        "",
        () -> {
          pushWeak(
              (own, key) -> {
                for (Runnable mistake :
                    List.<Runnable>of(own.weakPointers()::awaitFinalizers, f.heap::close)) {
                  try {
                    mistake.run();
                  } catch (IllegalStateException e) {
                    refusals.add(e.getMessage());
                  }
                }
              });
          dropAll();
        });
    assertThat(refusals)
        .satisfiesExactly(
            waiting -> assertThat(waiting).contains("cannot wait for the finalizers"),
            closing -> assertThat(closing).contains("close"));
  }

  @EachCollector
  void foreignPointerOwnsMemoryFromMallocUntilItIsFinalized(String flags) {
    with(
        flags,
        () -> {
          MethodHandle malloc =
              NativeProbe.libc("malloc", FunctionDescriptor.of(ADDRESS, JAVA_LONG));
          MemorySegment memory = ((MemorySegment) malloc.invokeExact(64L)).reinterpret(64);
          ForeignMemory foreign = m.foreignMemory();
          int held = m.push(foreign.newForeignPointer(memory, NativeProbe.libc("free")));
          addNative(m.push(foreign.weakPointerOf(root(held))), 1);
          foreign.segmentOf(root(held)).set(JAVA_LONG, 56, 42);
          m.collect();
          assertThat(foreign.segmentOf(root(held)).byteSize()).isEqualTo(64);
          assertThat(memory.get(JAVA_LONG, 56)).isEqualTo(42);
          assertThat(m.weakPointers().finalizeNow(foreign.weakPointerOf(root(held)))).isTrue();
          assertThatIllegalArgumentException()
              .isThrownBy(() -> foreign.segmentOf(root(held)))
              .withMessageContaining("has been finalized");
          dropAll();
        });
    assertThat(calls).containsExactly(1L);
  }

  /** Pushes a key that holds 100, and then a weak pointer whose environment it is. */
  private int pushWeak(Finalizer finalizer) {
    long key = root(m.push(f.box(100)));
    return m.push(m.weakPointers().create(key, key, finalizer, key));
  }

  private boolean addNative(int weak, long argument) {
    return m.weakPointers()
        .addNativeFinalizer(root(weak), probe.function, MemorySegment.ofAddress(argument));
  }

  private void dropAll() {
    m.popTo(0);
    m.collect();
    m.weakPointers().awaitFinalizers();
  }
}
