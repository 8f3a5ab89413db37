package dev.gharial.runtime.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The pause target's controller, on a simulated collector. */
class PauseBudgetTest {
  private static final long TARGET = 1_000_000;

  private final PauseBudget budget = new PauseBudget(TARGET);

  /** Runs one collection of the nursery that the budget allows, and returns its pause. */
  private long collect(double survival, double entriesPerByte, double nanosPerByte) {
    long nursery = budget.nurseryBytes(false);
    long copied = (long) (survival * nursery);
    long entries = (long) (entriesPerByte * nursery);
    long nanos = 10_000 + (long) (nanosPerByte * copied) + 100 * entries;
    budget.afterCollection(nanos, copied, entries, nursery, 0);
    return nanos;
  }

  private List<Long> collect(
      int times, double survival, double entriesPerByte, double nanosPerByte) {
    return IntStream.range(0, times)
        .mapToObj(i -> collect(survival, entriesPerByte, nanosPerByte))
        .toList();
  }

  @Test
  void pausesStayWithinTheTargetFromTheFirstAndUseAGoodPartOfIt() {
    List<Long> pauses = collect(50, 1, 0, 1.5);
    assertThat(pauses).allMatch(nanos -> nanos <= TARGET);
    assertThat(pauses.getLast()).isGreaterThan(TARGET / 3);
  }

  @Test
  void rememberedWorkShrinksTheNursery() {
    collect(50, 0.5, 0, 1);
    long without = budget.nurseryBytes(false);
    assertThat(collect(50, 0.5, 0.05, 1).subList(1, 50)).allMatch(nanos -> nanos <= TARGET);
    assertThat(budget.nurseryBytes(false)).isLessThan(without / 4);
  }

  @Test
  void nurseryThatSurvivesUnannouncedStillFits() {
    collect(200, 0, 0, 0.4);
    assertThat(budget.nurseryBytes(false)).isGreaterThan(1 << 20);
    assertThat(collect(1, 0, 0.4)).isLessThanOrEqualTo(TARGET);
  }

  @Test
  void onePauseLengthenedByTheSchedulerCostsLittleNursery() {
    collect(50, 1, 0, 1);
    long before = budget.nurseryBytes(false);
    collect(1, 0, 20);
    assertThat(budget.nurseryBytes(false)).isBetween(before * 2 / 3, before);
  }

  @Test
  void stepsOfCompactionShrinkToFit() {
    for (int i = 0; i < 50; i++) {
      budget.afterCompacting(budget.compactionUnits() * 1000, budget.compactionUnits(), 0, 0);
    }
    assertThat(budget.compactionUnits() * 1000).isBetween(TARGET / 8, TARGET / 2);
  }
}
