package dev.gharial.lab.workloads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeakLiveTest {
  private static long mostSeen(String workload, int size, long seed) {
    try (Heap heap = Heap.open("--warm-up=off", "--copying-gc", "-A32k", "-O0", "-F1");
        Mutator mutator = heap.attach()) {
      Workloads.named(workload).orElseThrow().run(mutator, size, seed, mutator::collect);
      return heap.statistics().maxLiveBytes();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"window", "kv", "cache"})
  void peakIsWhatACollectionAfterEveryOperationFinds(String workload) {
    assertThat(PeakLive.bytes(workload, 100, 7)).isEqualTo(mostSeen(workload, 100, 7));
  }

  @Test
  void peakOfBinaryTreesIsJustAboveWhatFrequentCollectionsFind() {
    long peak = PeakLive.bytes("binary-trees", 12, 0);
    assertThat(mostSeen("binary-trees", 12, 0)).isBetween(peak * 8 / 10, peak);
  }
}
