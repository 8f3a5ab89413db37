package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class RegionWritesTest extends SteppedHeap {
  private static final String REFUSAL = "an object in a compact region cannot be changed";

  private long compacted(long ref) {
    m.push(ref);
    long region = m.compactRegions().create();
    return m.compactRegions().add(region, m.pop());
  }

  @Test
  void checkedMutatorRefusesToChangeAWord() {
    with(
        "--checked",
        () -> {
          long box = compacted(f.box(1));
          assertThatThrownBy(() -> m.setWord(box, 0, 2)).hasMessage(REFUSAL);
          assertThat(f.unbox(box)).isEqualTo(1);
        });
  }

  @Test
  void checkedMutatorRefusesToChangeBytes() {
    with(
        "--checked",
        () -> {
          long bytes = compacted(m.newBytes(8, (byte) 0));
          List<Runnable> writes =
              List.of(
                  () -> m.setByte(bytes, 0, (byte) 1),
                  () -> m.setLong(bytes, 0, 1),
                  () -> m.writeBytes(bytes, 0, new byte[] {1}, 0, 1),
                  () -> m.shrinkBytes(bytes, 1));
          writes.forEach(write -> assertThatThrownBy(write::run).hasMessage(REFUSAL));
          assertThat(m.getLong(bytes, 0)).isZero();
        });
  }
}
