package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs of the kinds that {@code mvn verify -Pfuzz} looks for, each at its smallest. */
class FuzzFindingsTest extends SteppedHeap {
  @Test
  void constructorWithTheGreatestNumberIsAllocatedAndLoaded(@TempDir Path folder) {
    Shape last = Shape.of("Last", "w").numbered(Integer.MAX_VALUE);
    with(
        "",
        () -> {
          CompactRegions regions = m.compactRegions();
          int region = m.push(regions.create());
          int built = m.push(m.construct(last, 5));
          regions.save(regions.add(root(region), root(built)), folder.resolve("last"));
          int loaded = m.push(regions.load(folder.resolve("last")));
          m.collect();
          for (int index : new int[] {built, loaded}) {
            assertThat(m.number(root(index))).isEqualTo(Integer.MAX_VALUE);
            assertThat(m.getWord(root(index), 0)).isEqualTo(5);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {0x85, 0x9b, 0x2028, 0x2029})
  void refusedFlagIsShownWithoutLineBreaksOrControls(int character) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HeapOptions.parse("-i" + Character.toString(character) + "1"))
        .withMessageStartingWith("bad runtime flag '-i?1'");
  }

  @Test
  void longFlagIsCutBetweenCharacters() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HeapOptions.parse("x" + "🐊".repeat(60)))
        .withMessageContaining("'x" + "🐊".repeat(59) + "...'");
  }

  @Test
  void longNameIsCutInACompileError() {
    assertThatThrownBy(() -> StgProgram.compile("t.stg", "main = " + "a'".repeat(100_000)))
        .isInstanceOf(StgException.class)
        .hasMessage("t.stg:1:8: '" + "a'".repeat(30) + "...' is not defined");
  }
}
