package dev.gharial.kernels.mark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.Scratch;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class MarkBitmapTest {
  @Test
  void racingThreadsClaimEachPackedMarkExactlyOnce() throws Exception {
    int marks = 1 << 20;
    long start = Scratch.take(16L * marks);
    CyclicBarrier together = new CyclicBarrier(2);
    Callable<Long> claimAll =
        () -> {
          together.await();
          return LongStream.range(0, marks)
              .filter(i -> MarkBitmap.ATOMIC.claim(start + 16 * i, MarkBitmap.FIRST_EPOCH))
              .count();
        };
    try (ExecutorService other = Executors.newSingleThreadExecutor()) {
      Future<Long> theirs = other.submit(claimAll);
      assertThat(claimAll.call() + theirs.get()).isEqualTo(marks);
    }
  }
}
