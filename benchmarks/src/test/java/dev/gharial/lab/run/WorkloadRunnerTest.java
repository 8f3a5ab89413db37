package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

class WorkloadRunnerTest {
  /** Goes by the name of a real workload, and gives whatever answer the test wants. */
  private record Scripted(String name, LongSupplier answer) implements Workload {
    @Override
    public int defaultSize() {
      return 1000;
    }

    @Override
    public int maxSize() {
      return 1000;
    }

    @Override
    public boolean hasOperations() {
      return false;
    }

    @Override
    public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
      return answer.getAsLong();
    }
  }

  private static Run run(int size, int mutators, LongSupplier answer) {
    HeapOptions options = HeapOptions.parse("-N2", "--warm-up=off");
    return WorkloadRunner.run(
        new RunPlan(new Scripted("kv", answer), size, 0, mutators, options, null), null);
  }

  @Test
  void checksumThatDiffersFromTheKnownOneFails() {
    assertThatThrownBy(() -> run(1000, 1, () -> 42))
        .isInstanceOf(ChecksumException.class)
        .hasMessageContaining("42, not 6026319861014525380");
  }

  @Test
  void checksumOfAnUnlistedSizeIsReportedUnsigned() {
    assertThat(run(999, 2, () -> -1).result().checksum()).isEqualTo("18446744073709551615");
  }

  @Test
  void mutatorsThatDisagreeFail() {
    assertThatThrownBy(() -> run(999, 2, new AtomicLong()::incrementAndGet))
        .isInstanceOf(ChecksumException.class)
        .hasMessageContaining("disagree");
  }

  @Test
  void failureOfOneMutatorReachesTheCallerUnwrapped() {
    AtomicLong calls = new AtomicLong();
    assertThatThrownBy(() -> run(999, 2, () -> 1 / calls.getAndIncrement()))
        .isInstanceOf(ArithmeticException.class);
  }
}
