package dev.gharial.lab.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.workloads.Workload;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

class RunPlanTest {
  /** Goes by the name of a real workload, and gives whatever answer the test wants. */
  private static final class Scripted extends Workload {
    private final LongSupplier answer;

    Scripted(LongSupplier answer) {
      super("kv", 1000, 1000);
      this.answer = answer;
    }

    @Override
    public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
      return answer.getAsLong();
    }
  }

  private static Run run(int size, int mutators, LongSupplier answer) {
    HeapOptions options = HeapOptions.parse("-N2", "--warm-up=off");
    return new RunPlan(new Scripted(answer), size, 0, mutators, options, null).run(null);
  }

  @Test
  void checksumThatDiffersFromTheKnownOneFails() {
    assertThatThrownBy(() -> run(1000, 1, () -> 42))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("42, not 6026319861014525380");
  }

  @Test
  void checksumOfAnUnlistedSizeIsReportedUnsigned() {
    assertThat(run(999, 2, () -> -1).result().checksum()).isEqualTo("18446744073709551615");
  }

  @Test
  void mutatorsThatDisagreeFail() {
    assertThatThrownBy(() -> run(999, 2, new AtomicLong()::incrementAndGet))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("disagree");
  }

  @Test
  void failureOfOneMutatorReachesTheCallerUnwrapped() {
    AtomicLong calls = new AtomicLong();
    assertThatThrownBy(() -> run(999, 2, () -> 1 / calls.getAndIncrement()))
        .isInstanceOf(ArithmeticException.class);
  }
}
