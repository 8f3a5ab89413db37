package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.blocks.AddressHog;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A heap that is within its {@code -M} when the process has no more memory for it. */
@Isolated
@SuppressWarnings("try")
class AddressRangeTest {
  private static final String FATAL = "the heap can only be closed";

  static Stream<Named<Consumer<Mutator>>> refusable() {
    Shape wide = Shape.of("Wide", 0, 1000);
    return Stream.of(
        Named.of("roots", m -> m.push(NULL)),
        Named.of("handles", m -> m.newHandle(NULL)),
        Named.of("stable pointers", m -> m.stableReferences().newPointer(NULL)),
        Named.of("static objects", m -> m.staticObjects().construct(wide, new long[1000])),
        Named.of("large objects", m -> m.newBytes(4 << 20, (byte) 0)));
  }

  @ParameterizedTest
  @MethodSource("refusable")
  void refusalLeavesTheHeapIntact(Consumer<Mutator> take) {
    try (HeapFixture f = new HeapFixture("-DS")) {
      int kept = f.mutator.push(f.list(100));
      try (AddressHog hog = new AddressHog()) {
        assertThatThrownBy(
                () -> {
                  for (int i = 0; i < 1 << 20; i++) {
                    take.accept(f.mutator);
                  }
                })
            .isInstanceOf(HeapExhaustedException.class)
            .hasMessageContaining("address range")
            .hasMessageNotContaining(FATAL);
      }
      take.accept(f.mutator);
      f.mutator.collect();
      assertThat(f.lengthOf(f.mutator.getRoot(kept))).isEqualTo(100);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "-N2 -qn2 --mark-threads=2", "-G1"})
  void exhaustionInTheMiddleOfACollectionFailsTheHeap(String flags) {
    try (HeapFixture f = new HeapFixture(flags)) {
      try (AddressHog hog = new AddressHog()) {
        assertFatal(() -> f.list(1_000_000));
      }
      assertFatal(f.mutator::collect);
      f.mutator.close();
      assertFatal(f.heap::attach);
    }
  }

  /** The variable is flagged as dirty and is in no remembered set, so the heap must not go on. */
  @Test
  void barrierWithNoRoomFailsTheHeap() {
    try (HeapFixture f = HeapFixture.stepped("")) {
      Mutator m = f.mutator;
      int variable = m.push(m.newVariable(NULL));
      m.collect();
      long young = f.box(1);
      try (AddressHog hog = new AddressHog()) {
        takeEveryBlock(f);
        assertFatal(() -> m.setVariable(m.getRoot(variable), young));
      }
      assertFatal(m::collectMinor);
    }
  }

  @Test
  void markerWithNoRoomFailsTheHeap() {
    try (HeapFixture f = HeapFixture.stepped("")) {
      f.mutator.push(f.list(100));
      f.cycles.startMarking();
      f.mutator.collectMinor();
      try (AddressHog hog = new AddressHog()) {
        takeEveryBlock(f);
        assertFatal(f.mutator::collect);
      }
      assertFatal(f.mutator::collectMinor);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, -N1", "1, -N256 -A32k", "1, -A16m"})
  void heapThatCannotOpenKeepsNothing(int spared, String flags) {
    try (AddressHog hog = new AddressHog()) {
      hog.spare(spared);
      assertThatThrownBy(() -> new HeapFixture(flags))
          .isInstanceOf(HeapExhaustedException.class)
          .hasMessageContaining("address range")
          .hasMessageNotContaining(FATAL);
      try (AddressHog rest = new AddressHog()) {
        assertThat(rest.megablocks()).isEqualTo(spared);
      }
    }
  }

  private static void takeEveryBlock(HeapFixture f) {
    assertThatThrownBy(
            () -> {
              while (true) {
                f.heap.storage.blocks.allocate(1);
              }
            })
        .isInstanceOf(OutOfBlocksException.class);
  }

  private static void assertFatal(ThrowingCallable action) {
    assertThatThrownBy(action)
        .isInstanceOf(HeapExhaustedException.class)
        .hasMessageContainingAll("address range", FATAL);
  }
}
