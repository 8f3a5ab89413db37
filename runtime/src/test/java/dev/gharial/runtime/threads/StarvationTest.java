package dev.gharial.runtime.threads;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StarvationTest {
  private static final long WINDOW = Starvation.WINDOW_NANOS;

  private final Starvation starvation = new Starvation(2);
  private long now;
  private long thread;
  private long process;

  private long window(double threadShare, double processorsUsed) {
    assertThat(starvation.wanted(WINDOW - 1)).isFalse();
    assertThat(starvation.wanted(1)).isTrue();
    now += WINDOW;
    thread += (long) (threadShare * WINDOW);
    process += (long) (processorsUsed * WINDOW);
    return starvation.verdict(now, thread, process);
  }

  @Test
  void busyHostGetsReliefAtOnceAndForLongerEachTime() {
    assertThat(window(0.5, 1)).isZero();
    assertThat(window(0.03, 0.7)).isEqualTo(Starvation.FIRST_RELIEF_NANOS);
    assertThat(window(0.03, 0.7)).isEqualTo(4 * Starvation.FIRST_RELIEF_NANOS);
    assertThat(window(0.9, 1.9)).isZero();
    assertThat(window(0.03, 0.7)).isEqualTo(Starvation.FIRST_RELIEF_NANOS);
  }

  @Test
  void loadOfTheProcessItselfMustLast() {
    for (int i = 1; i < Starvation.WINDOWS_OF_OWN_LOAD; i++) {
      assertThat(window(0.03, 2)).isZero();
    }
    assertThat(window(0.03, 2)).isPositive();
  }
}
