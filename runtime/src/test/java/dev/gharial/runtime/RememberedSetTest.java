package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each way to make an old object point to a young one is remembered, and can be again. */
class RememberedSetTest extends SteppedHeap {
  enum Write {
    FIELD,
    VARIABLE,
    EXCHANGED_VARIABLE,
    ELEMENT,
    EXCHANGED_ELEMENT,
    COPIED_ELEMENT
  }

  @ParameterizedTest
  @EnumSource
  void youngObjectWrittenIntoAnOldOneSurvives(Write write) {
    with(
        "",
        () -> {
          m.push(
              switch (write) {
                case FIELD -> m.allocate(LINK);
                case VARIABLE, EXCHANGED_VARIABLE -> m.newVariable(NULL);
                default -> m.newArray(100, NULL);
              });
          m.collect();
          for (int round = 0; round < 2; round++) {
            store(write, root(0), m.newSmallArray(1, f.box(round)));
            m.collectMinor();
            m.collectMinor();
            assertThat(f.unbox(load(write, root(0)))).isEqualTo(round);
            assertThat(f.remembered()).isEmpty();
          }
        });
  }

  private void store(Write write, long holder, long source) {
    long young = m.getElement(source, 0);
    switch (write) {
      case FIELD -> m.setPointer(holder, 0, young);
      case VARIABLE -> m.setVariable(holder, young);
      case EXCHANGED_VARIABLE -> m.exchangeVariable(holder, load(write, holder), young);
      case ELEMENT -> m.setElement(holder, 50, young);
      case EXCHANGED_ELEMENT -> m.exchangeElement(holder, 50, load(write, holder), young);
      case COPIED_ELEMENT -> m.copyElements(source, 0, holder, 50, 1);
    }
  }

  private long load(Write write, long holder) {
    return switch (write) {
      case FIELD -> m.getPointer(holder, 0);
      case VARIABLE, EXCHANGED_VARIABLE -> m.getVariable(holder);
      default -> m.getElement(holder, 50);
    };
  }

  /** A root's referent is copied by the general path, a field's by the fast one. */
  @Test
  void objectThatIsCollectedWhileDirtyCanBeRememberedAgain() {
    with(
        "--copying-gc",
        () -> {
          m.push(m.newVariable(NULL));
          m.push(m.construct(LINK, m.newVariable(NULL), 0));
          m.push(m.newSmallArray(1000, NULL));
          for (int round = 0; round < 2; round++) {
            m.collect();
            long young = f.box(round);
            m.setVariable(root(0), young);
            m.setVariable(m.getPointer(root(1), 0), young);
            m.setElement(root(2), 0, young);
            assertThat(f.remembered()).hasSize(3);
          }
        });
  }
}
