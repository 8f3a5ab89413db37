package dev.gharial.lab.special;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.runtime.Mutator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProbesTest {
  private static final String COLD = "--warm-up=off";

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void weakChainTakesBothOrdersAtEachLengthAndReversesTheNextRound(String collector) {
    List<Sample> samples = WeakChain.measure(List.of(collector, COLD), List.of(10, 3000), 2);
    assertThat(samples.subList(0, 4))
        .extracting(Sample::series, Sample::size)
        .containsExactly(
            tuple("head first", 10),
            tuple("tail first", 10),
            tuple("head first", 3000),
            tuple("tail first", 3000));
    assertThat(samples).extracting(Sample::size).endsWith(3000, 3000, 10, 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void regionIsTimedBesideTheSameDataOnTheOrdinaryHeap(String collector) {
    assertThat(RegionCost.measure(List.of(collector, COLD), List.of(2), 1))
        .allMatch(sample -> sample.value() > 0)
        .extracting(Sample::series)
        .containsExactly(Probe.IN_REGION, "ordinary heap");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void minorPauseIsTimedForEachKindOfTable(String collector) {
    assertThat(MinorPause.measure(List.of(collector, COLD), List.of(100), 1))
        .allMatch(sample -> sample.value() > 0)
        .extracting(Sample::series)
        .containsExactly("stable pointers", "stable names", "weak pointers");
  }

  @ParameterizedTest
  @EnumSource(BoundedPause.Load.class)
  void bothPausesAreTimedBesideEachSizeOfLoad(BoundedPause.Load load) {
    assertThat(BoundedPause.measure(List.of("--nonmoving-gc"), load, List.of(10, 50_000), 1))
        .allMatch(sample -> sample.value() > 0)
        .extracting(Sample::series, Sample::size)
        .containsExactly(
            tuple("minor", 10),
            tuple("snapshot", 10),
            tuple("minor", 50_000),
            tuple("snapshot", 50_000));
  }

  @Test
  void blockPinningHoldsAtLeastTheBytesOfEveryArray() {
    List<Sample> samples = PinnedSurvivors.measure(List.of(COLD), 1 << 20, 1);
    assertThat(samples).extracting(Sample::series).containsExactly("copying", "nonmoving");
    assertThat(samples.getFirst().value()).isGreaterThan(32);
  }

  @ParameterizedTest
  @EnumSource(TableKind.class)
  void referenceToTheWrongObjectFailsTheMeasurement(TableKind kind) {
    try (Subject subject = Subject.open(List.of(COLD))) {
      Mutator mutator = subject.mutator();
      mutator.push(kind.newList(mutator, 1));
      long other = kind.newList(mutator, 1);
      mutator.setPointer(other, 1, mutator.getPointer(mutator.pop(), 1));
      assertThatThrownBy(() -> kind.verifyAndRelease(mutator, other, 1))
          .hasMessage("a reference lost its object");
    }
  }

  @Test
  void shortenedListFailsTheMeasurement() {
    try (Subject subject = Subject.open(List.of(COLD))) {
      Mutator mutator = subject.mutator();
      long list = Links.extend(mutator, NULL, 3);
      mutator.setPointer(list, 0, NULL);
      assertThatThrownBy(() -> Links.requireIntact(mutator, list, 3))
          .hasMessage("a list lost its contents");
    }
  }
}
