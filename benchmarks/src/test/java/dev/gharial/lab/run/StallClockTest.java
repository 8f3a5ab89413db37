package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class StallClockTest {
  @Test
  void timeBeforeTheFirstOperationEndsIsNoStall() {
    StallClock clock = new StallClock();
    clock.run();
    assertThat(clock.stalls().count()).isZero();
    clock.run();
    assertThat(clock.stalls().count()).isOne();
  }

  @Test
  void recordingAllocatesNothingPerOperation() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    StallClock clock = new StallClock();
    int operations = 1_000_000;
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < operations; i++) {
      clock.run();
    }
    // Linking the calls allocates a little, once; an object per operation would be 16 MB.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(operations / 10);
  }

  @Test
  void stallBeyondTheHistogramStillCountsInFull() {
    Durations stalls = new Durations();
    stalls.record(TimeUnit.HOURS.toNanos(5));
    assertThat(stalls.count()).isOne();
    assertThat(stalls.maxMs()).isEqualTo(5 * 3_600_000.0);
  }

  @Test
  void percentileNeverExceedsTheMaximum() {
    Durations stalls = new Durations();
    stalls.record(1_000_001);
    assertThat(stalls.percentileMs(99)).isEqualTo(1.000001);
  }
}
