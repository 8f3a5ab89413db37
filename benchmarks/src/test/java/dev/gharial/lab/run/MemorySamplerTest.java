package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;

class MemorySamplerTest {
  /** Settles a heap whose size is a function of a clock that gains 100 ms with each sample. */
  private static List<MemorySample> settled(LongUnaryOperator heapAt) {
    long[] clock = {-100};
    Thread caller = Thread.currentThread();
    try (MemorySampler sampler =
        new MemorySampler(
            Duration.ofMillis(1),
            ms -> {
              clock[0] += Thread.currentThread().equals(caller) ? 100 : 0;
              return new MemorySample(clock[0], heapAt.applyAsLong(clock[0]), 0, null);
            })) {
      return sampler.settle();
    }
  }

  @Test
  void samplingGoesOnUntilTheHeapHasStoppedShrinking() {
    assertThat(settled(ms -> Math.max(1000 - ms, 200)).getLast())
        .isEqualTo(new MemorySample(800 + MemorySampler.QUIET_MS, 200, 0, null));
  }

  @Test
  void heapThatKeepsShrinkingIsNotWaitedFor() {
    assertThat(settled(ms -> 1_000_000 - ms).getLast().ms())
        .isEqualTo(100 + MemorySampler.LONGEST_SETTLING_MS);
  }

  @Test
  void samplesAreTakenWhileTheCallerIsBusy() throws InterruptedException {
    CountDownLatch five = new CountDownLatch(5);
    try (MemorySampler sampler =
        new MemorySampler(
            Duration.ofMillis(1),
            ms -> {
              five.countDown();
              return new MemorySample(ms, 0, 0, null);
            })) {
      assertThat(five.await(30, TimeUnit.SECONDS)).isTrue();
      assertThat(sampler.settle()).hasSizeGreaterThan(5);
    }
  }
}
