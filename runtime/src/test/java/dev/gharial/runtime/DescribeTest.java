package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;

/** How an object is printed. */
class DescribeTest extends SteppedHeap {
  @Test
  void cycleIsPrintedOnceWithEachObjectsGeneration() {
    with(
        "",
        () -> {
          int old = m.push(m.construct(LINK, NULL, -1));
          m.collect();
          long young = m.construct(Shape.of("Mixed", "wpp"), 7, root(old), NULL);
          m.setPointer(root(old), 0, young);
          assertThat(m.inspector().describe(young))
              .isEqualTo(
                  """
                  #1 Mixed (32 bytes, nursery)
                    field 0: 7
                    field 1: #2 Link (24 bytes, generation 1)
                      field 0: #1 again
                      field 1: -1
                    field 2: NULL""");
        });
  }

  @Test
  void depthAndWidthBoundWhatIsShown() {
    with(
        "",
        () -> {
          long array = m.newArray(5, f.list(3));
          assertThat(m.inspector().describe(array, 1, 2))
              .isEqualTo(
                  """
                  #1 Array[5] (64 bytes, nursery)
                    element 0: #2 Link (24 bytes, nursery) ...
                    element 1: #2 Link (24 bytes, nursery) ...
                    ... 3 more""");
          assertThat(m.inspector().describe(m.newBytes(9, (byte) -2), 1, 3))
              .isEqualTo("#1 Bytes[9] (32 bytes, nursery)\n  fe fe fe\n  ... 6 more");
        });
  }

  @Test
  void deepListIsCutOffAtAThousandLines() {
    with(
        "",
        () ->
            assertThat(
                    m.inspector()
                        .describe(f.list(5000), Integer.MAX_VALUE, Integer.MAX_VALUE)
                        .lines())
                .hasSize(1001)
                .endsWith("... cut off at 1000 lines"));
  }

  @EachCollector
  void specialObjectsShowWhatTheyHold(String flags) {
    with(
        flags,
        () -> {
          int key = m.push(m.staticObjects().construct(BOX, 1));
          int weak = m.push(m.weakPointers().create(root(key), root(key)));
          assertThat(describe(root(weak)))
              .contains("key: #2 Box (16 bytes, static)", "value: #2 again");
          m.weakPointers().finalizeNow(root(weak));
          assertThat(describe(root(weak))).endsWith("\n  dead");
          int region = m.push(m.compactRegions().create());
          long box = f.box(2);
          assertThat(describe(m.compactRegions().add(root(region), box)))
              .startsWith("#1 Box (16 bytes, compact)");
          assertThat(describe(root(region))).endsWith("holds 16 bytes");
          long name = m.stableReferences().nameOf(root(key));
          assertThat(describe(name)).endsWith("number: " + m.stableReferences().numberOf(name));
          long caf = m.staticObjects().newCaf(root(key));
          assertThat(describe(caf)).contains("value: NULL", "reference table: #2 Box");
          assertThat(describe(m.newVariable(root(key)))).contains("value: #2 Box");
          assertThat(describe(m.foreignMemory().newPinnedBytes(2, 64)))
              .contains("PinnedBytes[2]", "\n  00 00");
          assertThat(describe(NULL)).isEqualTo("NULL");
        });
  }

  @Test
  void printingAWeakPointerDuringAMarkDoesNotKeepItsKey() {
    with(
        "",
        () -> {
          int key = m.push(f.box(1));
          int weak = m.push(m.weakPointers().create(root(key), root(key)));
          m.collect();
          m.setRoot(key, NULL);
          f.cycles.startMarking();
          assertThat(describe(root(weak))).contains("key: #2 Box");
          f.cycles.finish();
          assertThat(describe(root(weak))).endsWith("dead");
        });
  }

  @Test
  void wrongArgumentsAreNamed() {
    with(
        "",
        () -> {
          long box = f.box(0);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> m.inspector().describe(box, -1, 1))
              .withMessageContaining("must not be negative");
          for (long wrong : new long[] {-1, Long.MAX_VALUE, box + 8}) {
            assertThatIllegalArgumentException()
                .isThrownBy(() -> describe(wrong))
                .withMessageContaining("is not a reference");
            assertThatIllegalArgumentException()
                .isThrownBy(() -> m.inspector().whyAlive(wrong))
                .withMessageContaining("is not a reference");
          }
          assertThatIllegalArgumentException()
              .isThrownBy(() -> m.inspector().whyAlive(NULL))
              .withMessageContaining("not NULL");
        });
  }

  private String describe(long ref) {
    return m.inspector().describe(ref);
  }
}
