package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.Poison;
import org.junit.jupiter.api.Test;

/** What {@code --poison} leaves where an object was. */
class PoisonTest extends SteppedHeap {
  private static long lastWordOf(long link) {
    return Memory.load(Refs.field(link, 1));
  }

  @Test
  void nurseryIsOverwrittenAfterACollection() {
    with(
        "--poison",
        () -> {
          long stale = f.list(1);
          m.push(stale);
          m.collectMinor();
          assertThat(lastWordOf(stale)).isEqualTo(Poison.WORD);
          assertThat(f.lengthOf(root(0))).isEqualTo(1);
        });
  }

  @EachCollector
  void deadOldObjectIsOverwrittenBesideOneThatLives(String flags) {
    with(
        "--poison " + flags,
        () -> {
          m.push(f.list(1));
          m.push(f.list(1));
          m.collect();
          long dead = m.pop();
          m.collect();
          assertThat(lastWordOf(dead)).isEqualTo(Poison.WORD);
          assertThat(f.lengthOf(root(0))).isEqualTo(1);
        });
  }
}
