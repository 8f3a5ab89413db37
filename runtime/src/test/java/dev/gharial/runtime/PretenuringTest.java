package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PretenuringTest extends SteppedHeap {
  private static final int MESSAGE_BYTES = 1000;

  /** Four of the fixture's nurseries. */
  private static final int MESSAGES = 1000;

  private int keepMessages() {
    int kept = m.push(m.newArray(MESSAGES, Mutator.NULL));
    for (int i = 0; i < MESSAGES; i++) {
      long message = m.newBytes(MESSAGE_BYTES, (byte) i);
      m.setElement(root(kept), i, message);
    }
    return kept;
  }

  private boolean isBornOld(int length) {
    return f.generationOf(m.newBytes(length, (byte) 0)) > 0;
  }

  @Test
  void longerByteArraysAreBornOldOnceMostSurvive() {
    with(
        "",
        () -> {
          assertThat(isBornOld(MESSAGE_BYTES)).isFalse();
          int kept = keepMessages();
          assertThat(isBornOld(MESSAGE_BYTES)).isTrue();
          assertThat(isBornOld(16)).isFalse();
          m.collect();
          for (int i = 0; i < MESSAGES; i++) {
            assertThat(m.getByte(m.getElement(root(kept), i), MESSAGE_BYTES - 1))
                .isEqualTo((byte) i);
          }
        });
  }

  @Test
  void theyAreYoungAgainOnceTheyStopSurviving() {
    with(
        "",
        () -> {
          m.popTo(keepMessages());
          long before = f.statistics().minorCollections();
          while (f.statistics().minorCollections() + f.statistics().majorCollections()
              < before + 40) {
            m.newBytes(MESSAGE_BYTES, (byte) 0);
          }
          assertThat(isBornOld(MESSAGE_BYTES)).isFalse();
          assertThat(f.liveBytesAfterCollecting()).isLessThan(100_000);
        });
  }

  @Test
  void oneBornDuringAMarkSurvivesIt() {
    with(
        "",
        () -> {
          keepMessages();
          f.cycles.startMarking();
          int late = m.push(m.newBytes(MESSAGE_BYTES, (byte) 77));
          assertThat(f.generationOf(root(late))).isEqualTo(1);
          f.cycles.finish();
          keepMessages();
          assertThat(m.getByte(root(late), 0)).isEqualTo((byte) 77);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"--pretenuring=off", "--copying-gc", "-G3"})
  void otherHeapsMakeThemInTheNursery(String flags) {
    with(
        flags,
        () -> {
          keepMessages();
          assertThat(isBornOld(MESSAGE_BYTES)).isFalse();
        });
  }
}
