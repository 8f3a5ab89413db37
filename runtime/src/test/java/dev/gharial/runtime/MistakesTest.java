package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each misuse of a mutator is named, and leaves the heap sound. */
class MistakesTest {
  record Mistake(String name, String message, Consumer<Mutator> make) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Mistake> caughtWhenChecked() {
    return Stream.of(
        staleAfter("an allocation", m -> m.allocate(BOX)),
        staleAfter("a minor collection", Mutator::collectMinor),
        staleAfter("a full collection", Mutator::collect),
        staleAfter("a safepoint", Mutator::safepoint),
        new Mistake("number as reference", "42 is not a reference", m -> m.construct(LINK, 42, 0)),
        new Mistake("NULL as object", "not NULL", m -> m.getPointer(NULL, 0)),
        new Mistake("word as pointer", "is not a pointer", m -> m.getPointer(m.allocate(LINK), 1)),
        new Mistake("pointer as word", "is not a word", m -> m.setWord(m.allocate(LINK), 0, 1)),
        new Mistake("missing field", "has no field 2", m -> m.getWord(m.allocate(LINK), 2)),
        new Mistake("negative field", "has no field -1", m -> m.getWord(m.allocate(LINK), -1)),
        new Mistake("wrong variable", "expected VARIABLE", m -> m.getVariable(m.allocate(BOX))),
        new Mistake("wrong array", "expected ARRAY", m -> m.length(m.newBytes(8, (byte) 0))),
        new Mistake("wrong bytes", "expected BYTES", m -> m.getByte(m.newArray(1, NULL), 0)),
        new Mistake("wrong constructor", "not VARIABLE", m -> m.number(m.newVariable(NULL))),
        new Mistake(
            "another thread",
            "belongs to thread",
            m ->
                CompletableFuture.runAsync(m::rootCount, task -> new Thread(task).start()).join()));
  }

  private static Mistake staleAfter(String what, Consumer<Mutator> mayMove) {
    return new Mistake(
        "reference kept across " + what,
        "stale reference",
        m -> {
          long box = m.allocate(BOX);
          mayMove.accept(m);
          m.push(box);
        });
  }

  static Stream<Mistake> alwaysCaught() {
    String bounds = "out of bounds";
    return Stream.of(
        new Mistake("too few fields", "has 2 fields, not 1", m -> m.construct(LINK, NULL)),
        new Mistake("negative array", "cannot be -1", m -> m.newArray(-1, NULL)),
        new Mistake("negative bytes", "not -1", m -> m.newBytes(-1, (byte) 0)),
        new Mistake("index", bounds, m -> m.getElement(m.newArray(3, NULL), 3)),
        new Mistake("negative index", bounds, m -> m.setElement(m.newArray(3, NULL), -1, NULL)),
        new Mistake("long past the end", bounds, m -> m.setLong(m.newBytes(9, (byte) 0), 2, 0)),
        new Mistake("growing by shrink", bounds, m -> m.shrink(m.newSmallArray(3, NULL), 4)),
        new Mistake("growing bytes", bounds, m -> m.shrinkBytes(m.newBytes(3, (byte) 0), 4)),
        new Mistake("pop of nothing", "no root", Mutator::pop),
        new Mistake("missing root", "no root 5", m -> m.popTo(5)),
        new Mistake(
            "copy past the end",
            bounds,
            m -> {
              long array = m.newArray(4, NULL);
              m.copyElements(array, 0, array, 2, 3);
            }),
        new Mistake(
            "write to frozen array",
            "expected a mutable array",
            m -> {
              long array = m.newArray(4, NULL);
              m.freeze(array);
              m.setElement(array, 0, NULL);
            }),
        new Mistake(
            "freed handle whose slot is in use again",
            "has been freed",
            m -> {
              Handle handle = m.newHandle(NULL);
              m.free(handle);
              m.newHandle(NULL);
              m.get(handle);
            }),
        new Mistake(
            "foreign handle",
            "another heap",
            m -> {
              try (HeapFixture other = new HeapFixture("")) {
                m.get(other.mutator.newHandle(NULL));
              }
            }));
  }

  @ParameterizedTest
  @MethodSource({"caughtWhenChecked", "alwaysCaught"})
  void checkedMutatorNamesTheMistake(Mistake mistake) {
    requireNamed("--checked", mistake);
  }

  @ParameterizedTest
  @MethodSource("alwaysCaught")
  void uncheckedMutatorNamesTheMistake(Mistake mistake) {
    requireNamed("", mistake);
  }

  private static void requireNamed(String flags, Mistake mistake) {
    try (HeapFixture f = new HeapFixture("-DS --prefault=off " + flags)) {
      assertThatThrownBy(() -> mistake.make().accept(f.mutator))
          .hasMessageContaining(mistake.message());
      f.mutator.push(f.list(10));
      f.mutator.collect();
      assertThat(f.lengthOf(f.mutator.pop())).isEqualTo(10);
    }
  }

  @Test
  void badShapesAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Shape.of("Bad", -1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> Shape.of("Bad", Integer.MAX_VALUE, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> Shape.of("Bad", "px"));
    assertThatIllegalArgumentException().isThrownBy(() -> BOX.numbered(-1));
  }
}
