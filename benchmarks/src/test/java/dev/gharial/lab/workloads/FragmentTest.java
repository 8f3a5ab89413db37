package dev.gharial.lab.workloads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FragmentTest {
  private static Statistics run(int size, long seed, String flags) {
    try (Heap heap = Heap.open(("--warm-up=off " + flags).split(" "));
        Mutator mutator = heap.attach()) {
      assertThat(new Fragment().run(mutator, size, seed, () -> {}))
          .isEqualTo(PlainModels.checksum("fragment", size, seed));
      assertThat(mutator.rootCount()).isZero();
      return heap.statistics();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--copying-gc",
        "--compaction=off",
        "--compaction=auto -O0",
        "--compaction=always -O0 --checked",
        "--compaction=always -O0 -G3 --bitmap=atomic",
        "--compaction=always -O0 --pause-target=1ms"
      })
  void survivorsKeepTheirContentsAndTheirLinks(String flags) {
    run(1, 3, "-A64k -DS " + flags);
    run(100, 7, "-A64k -DS " + flags);
  }

  @Test
  void everyObjectIsPromotedAndOneIn32IsLeft() {
    long filled = 16 * 1000 * 1024;
    Statistics statistics = run(1000, 0, "--aging=on --compaction=off");
    assertThat(statistics.copiedBytes()).as("aged, then promoted").isGreaterThan(filled * 19 / 10);
    assertThat(statistics.liveBytes()).isBetween(filled / 32, filled / 29);
  }
}
