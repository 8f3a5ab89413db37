package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.memory.NativeCalls;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Root frames, doubles and types, with and without checks. */
@ParameterizedClass
@ValueSource(strings = {"", "--checked"})
class InterpreterSupportTest {
  @Parameter String flags;

  @Test
  void frameDropsItsRootsHoweverItIsLeft() {
    try (HeapFixture f = new HeapFixture(flags)) {
      Mutator m = f.mutator;
      m.push(f.box(1));
      RootFrame outer = m.openFrame();
      m.push(NULL);
      assertThatThrownBy(
              () -> {
                try (RootFrame ignored = m.openFrame()) {
                  for (int i = 0; i < 5000; i++) {
                    m.push(f.box(i));
                  }
                  throw new ArithmeticException();
                }
              })
          .isInstanceOf(ArithmeticException.class);
      assertThat(m.rootCount()).isEqualTo(2);
      RootFrame inner = m.openFrame();
      outer.close();
      inner.close();
      m.push(NULL);
      outer.close();
      assertThat(m.rootCount()).isEqualTo(2);
      assertThat(f.unbox(m.getRoot(0))).isEqualTo(1);
    }
  }

  @Test
  void doublesKeepTheirBits() {
    try (HeapFixture f = new HeapFixture(flags)) {
      Mutator m = f.mutator;
      m.push(f.box(0));
      m.push(m.newBytes(11, (byte) 0));
      m.setDouble(m.getRoot(0), 0, -0.0);
      m.setDoubleAt(m.getRoot(1), 3, Math.PI);
      m.collect();
      assertThat(f.unbox(m.getRoot(0))).isEqualTo(Long.MIN_VALUE);
      assertThat(1 / m.getDouble(m.getRoot(0), 0)).isNegative();
      assertThat(m.getDoubleAt(m.getRoot(1), 3)).isEqualTo(Math.PI);
      assertThatThrownBy(() -> m.getDoubleAt(m.getRoot(1), 4))
          .isInstanceOf(IndexOutOfBoundsException.class);
    }
  }

  @Test
  void everyReferenceHasAType() {
    try (HeapFixture f = new HeapFixture(flags)) {
      Mutator m = f.mutator;
      for (int number : new int[] {0, 5, 6, 1000}) {
        assertThat(m.typeOf(m.allocate(HeapFixture.BOX.numbered(number)))).isEqualTo(number);
      }
      long constant = m.staticObjects().construct(HeapFixture.BOX, 0);
      assertThat(
              List.of(
                  m.typeOf(NULL),
                  m.typeOf(m.foreignMemory().newPinnedBytes(1, 1)),
                  m.typeOf(m.newVariable(NULL)),
                  m.typeOf(m.newArray(1, NULL)),
                  m.typeOf(m.newSmallArray(5000, NULL)),
                  m.typeOf(m.compactRegions().create()),
                  m.typeOf(m.weakPointers().create(constant, constant)),
                  m.typeOf(
                      m.foreignMemory()
                          .newForeignPointer(NativeCalls.allocate(1), NativeCalls.FREE)),
                  m.typeOf(m.stableReferences().nameOf(constant)),
                  m.typeOf(m.staticObjects().newCaf(NULL))))
          .doesNotHaveDuplicates()
          .containsExactly(
              Mutator.NULL_TYPE,
              Mutator.BYTES_TYPE,
              Mutator.VARIABLE_TYPE,
              Mutator.ARRAY_TYPE,
              Mutator.SMALL_ARRAY_TYPE,
              Mutator.COMPACT_TYPE,
              Mutator.WEAK_TYPE,
              Mutator.FOREIGN_TYPE,
              Mutator.STABLE_NAME_TYPE,
              Mutator.CAF_TYPE);
    }
  }
}
