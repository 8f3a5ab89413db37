package dev.gharial.runtime;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.plan.Plans;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Pinned arrays, and the accounting of everything that is never copied. */
class PinnedArrayTest extends SteppedHeap {
  @EachCollector
  void addressSurvivesCollectionsAndIsReadByMemcmp(String flags) {
    MethodHandle memcmp =
        NativeProbe.libc("memcmp", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_LONG));
    with(
        flags,
        () -> {
          byte[] text = "a gharial in the river".getBytes(StandardCharsets.UTF_8);
          long length = text.length;
          int small = m.push(m.foreignMemory().newPinnedBytes(length, 1));
          int large = m.push(m.foreignMemory().newPinnedBytes(20_000, 64));
          MemorySegment first = m.foreignMemory().segmentOf(root(small));
          MemorySegment second = m.foreignMemory().segmentOf(root(large));
          m.writeBytes(root(small), 0, text, 0, text.length);
          second.copyFrom(MemorySegment.ofArray(text));
          for (int round = 0; round < 3; round++) {
            for (int i = 0; i < 2000; i++) {
              m.setByte(m.foreignMemory().newPinnedBytes(length, 1), 0, (byte) -1);
            }
            m.collectMinor();
            m.collect();
          }
          assertThat(m.foreignMemory().segmentOf(root(small)).address()).isEqualTo(first.address());
          assertThat(m.foreignMemory().segmentOf(root(large)).address())
              .isEqualTo(second.address());
          assertThat((int) memcmp.invokeExact(first, second, length)).isZero();
          m.setByte(root(large), length - 1, (byte) 'z');
          assertThat((int) memcmp.invokeExact(first, second, length)).isNegative();
        });
  }

  @EachCollector
  void everyAlignmentIsHonouredWithZeroedBytesThatOverlapNothing(String flags) {
    with(
        flags,
        () -> {
          for (int round = 0; round < 2; round++) {
            m.popTo(0);
            m.collect();
            for (int alignment = 1; alignment <= 4096; alignment *= 2) {
              for (int length : new int[] {0, 1, 7, 8, 100, 1201, 3250, 3256, 3257, 5000}) {
                long bytes = root(m.push(m.foreignMemory().newPinnedBytes(length, alignment)));
                MemorySegment memory = m.foreignMemory().segmentOf(bytes);
                assertThat(memory.address() % alignment).isZero();
                assertThat(memory.toArray(JAVA_BYTE)).isEqualTo(new byte[length]);
                memory.fill((byte) m.rootCount());
              }
            }
            m.collectMinor();
            m.collect();
            for (int i = 0; i < m.rootCount(); i++) {
              byte[] expected = new byte[(int) m.byteLength(root(i))];
              Arrays.fill(expected, (byte) (i + 1));
              assertThat(m.foreignMemory().segmentOf(root(i)).toArray(JAVA_BYTE))
                  .isEqualTo(expected);
            }
          }
        });
  }

  @EachCollector
  void arrayInABlockThatIsStillBeingFilledSurvives(String flags) {
    with(
        flags,
        () -> {
          for (int i = 0; i < 20; i++) {
            m.foreignMemory().newPinnedBytes(8, 8);
            m.setLong(root(m.push(m.foreignMemory().newPinnedBytes(8, 8))), 0, i);
            if (i % 3 == 0) {
              m.collect();
            } else {
              m.collectMinor();
            }
          }
          for (int i = 0; i < 20; i++) {
            assertThat(m.getLong(root(i), 0)).isEqualTo(i);
          }
        });
  }

  @Test
  void survivorDoesNotHoldItsNeighboursUnderTheNonmovingCollector() {
    with(
        "",
        () -> {
          for (int i = 0; i < 6400; i++) {
            long bytes = m.foreignMemory().newPinnedBytes(48, 8);
            if (i % 64 == 0) {
              m.push(bytes);
            }
          }
          assertThat(f.liveBytesAfterCollecting()).isEqualTo(100 * 64);
        });
  }

  @EachCollector
  void liveBytesIncludeLargePinnedAndCompactObjects(String flags) {
    long size = 400_000;
    List<Runnable> makers =
        List.of(
            () -> m.push(m.newBytes(size, (byte) 0)),
            () -> m.push(m.newArray((int) size / 8, Mutator.NULL)),
            () -> m.push(m.foreignMemory().newPinnedBytes(size, 8)),
            () ->
                LongStream.range(0, size / 200)
                    .forEach(i -> m.push(m.foreignMemory().newPinnedBytes(184, 8))),
            () -> {
              long region = root(m.push(m.compactRegions().create()));
              m.compactRegions().add(region, m.newBytes(size, (byte) 0));
            });
    with(
        flags,
        () -> {
          for (Runnable maker : makers) {
            maker.run();
            assertThat(f.liveBytesAfterCollecting()).isBetween(size, size + size / 8);
            if (f.heap.storage.settings.nonmoving()) {
              assertThat(Plans.collectorOf(f.heap.storage).liveBytes())
                  .as("what paces the next cycle")
                  .isGreaterThanOrEqualTo(size);
            }
            m.popTo(0);
            assertThat(f.liveBytesAfterCollecting()).isZero();
          }
        });
  }

  @Test
  void blockWhoseArraysAllDiedIsNotFilledFurther() {
    with(
        "--copying-gc",
        () -> {
          m.foreignMemory().newPinnedBytes(8, 8);
          m.collectMinor();
          m.setLong(root(m.push(m.foreignMemory().newPinnedBytes(8, 8))), 0, 7);
          m.collect();
          assertThat(m.getLong(root(0), 0)).isEqualTo(7);
        });
  }
}
