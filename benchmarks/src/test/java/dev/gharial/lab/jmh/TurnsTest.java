package dev.gharial.lab.jmh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.runner.IterationType;
import org.openjdk.jmh.runner.options.TimeValue;

class TurnsTest {
  /** So short that a turn is one trial. */
  private static final IterationParams ITERATION =
      new IterationParams(IterationType.MEASUREMENT, 1, TimeValue.nanoseconds(0), 1);

  private final List<String> order = new ArrayList<>();
  private final Turns turns =
      new Turns() {
        @Override
        void addSides() {}
      };

  private void add(String name, String label, double nanos) {
    turns.add(
        name,
        "ns",
        thorough -> {
          order.add(label);
          return nanos;
        });
  }

  private void iterate(int rounds) {
    order.clear();
    turns.beginIteration(ITERATION);
    for (int i = 0; i < rounds; i++) {
      turns.round();
    }
  }

  @Test
  void eachSideTakesEachPlaceEquallyOften() {
    List.of("a", "b", "c").forEach(name -> add(name, name, 1));
    iterate(6);
    for (int place = 0; place < 3; place++) {
      List<String> taken = new ArrayList<>();
      for (int round = 0; round < 6; round++) {
        taken.add(order.get(3 * round + place));
      }
      assertThat(taken).containsExactlyInAnyOrder("a", "a", "b", "b", "c", "c");
    }
  }

  @Test
  void aFigureIsTheMedianTurnOfItsOwnIteration() {
    PrimitiveIterator.OfDouble nanos = DoubleStream.of(5, 900, 4, 7, 9).iterator();
    turns.add("a", "ns", thorough -> nanos.nextDouble());
    iterate(3);
    assertThat(turns.nanos("a")).isEqualTo(5);
    iterate(2);
    assertThat(turns.nanos("a")).isEqualTo(8);
  }

  @Test
  void theFastestRivalGivesTheFigureAndOnlyAClearLoserLeaves() {
    add("java", "java", 100);
    add("c", "slow", 20);
    add("c", "close", 11);
    add("c", "fast", 10);
    iterate(1);
    assertThat(order).hasSize(4);
    iterate(1);
    assertThat(order).containsExactlyInAnyOrder("java", "close", "fast");
    assertThat(turns.nanos("c")).isEqualTo(10);
  }

  @Test
  void aDisagreementAtTheEndFailsTheBenchmarkAndStillFreesItsMemory() {
    Agreement agreement = new Agreement();
    agreement.check("Java", 1);
    turns.add(
        "c",
        "ns",
        thorough -> {
          agreement.check("C", thorough ? 2 : 1);
          return 1;
        });
    turns.own(() -> order.add("freed"));
    iterate(1);
    assertThatThrownBy(turns::close).hasMessage("C and Java left different results");
    assertThat(order).containsExactly("freed");
  }
}
