package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ClosureType;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When the collector is warmed up, and on what. */
class WarmUpTest {
  private static long warmUpThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("gharial-warm-up"))
        .count();
  }

  @ParameterizedTest
  @CsvSource({
    "-A1m, background",
    "--pause-target=1ms, on",
    "--pause-target=1ms --warm-up=background, background",
    "--warm-up=off --pause-target=1ms, off"
  })
  void onlyAPauseTargetWaitsByDefault(String flags, String mode) {
    assertThat(HeapOptions.parse(flags.split(" ")).flags()).contains("--warm-up=" + mode);
  }

  @Test
  void heapWorksBesideItsWarmUpAndClosingEndsThat() {
    // No other test warms up with this depth.
    try (Heap heap = Heap.open("--mark-loop=batch", "--prefetch-depth=61");
        Mutator mutator = heap.attach()) {
      assertThat(warmUpThreads()).isOne();
      int root = mutator.push(mutator.construct(HeapFixture.BOX, 7));
      mutator.collect();
      assertThat(mutator.getWord(mutator.getRoot(root), 0)).isEqualTo(7);
    }
    assertThat(warmUpThreads()).isZero();
  }

  @Test
  void warmUpThatWasWaitedForIsNotRepeated() {
    Heap.open("--mark-loop=batch", "--prefetch-depth=62", "--warm-up=on").close();
    try (Heap heap = Heap.open("--mark-loop=batch", "--prefetch-depth=62")) {
      assertThat(warmUpThreads()).isZero();
      assertThat(heap.statistics().minorCollections()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void lazyExerciseHoldsEveryClosureTypeButTheEmbeddersBitmapConstructors(String collector) {
    Set<ClosureType> seen = EnumSet.noneOf(ClosureType.class);
    int[] rounds = {0};
    try (Heap heap = MachineFixture.open("-DS -A256k -O0 -C1000 " + collector)) {
      WarmUp.runProgram(
          heap,
          () -> {
            MachineFixture.reachable(heap).forEach(each -> seen.add(MachineFixture.typeOf(each)));
            return ++rounds[0] < 3;
          });
    }
    assertThat(EnumSet.complementOf(EnumSet.copyOf(seen)))
        .containsExactly(
            ClosureType.SMALL_BITMAP_CONSTRUCTOR, ClosureType.LARGE_BITMAP_CONSTRUCTOR);
  }
}
