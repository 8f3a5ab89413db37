package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.runtime.copying.Nursery;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code -A}, {@code -AL}, {@code -n} and {@code -H} do to when collections happen. */
class AllocationAreaTest {
  private static final long KIB = 1 << 10;
  private static final long MIB = 1 << 20;
  private static final int BOX_BYTES = 16;

  /** With its header, an array of this length takes a little more than 64 KiB. */
  private static final long LARGE = 64 * KIB;

  private static long collections(HeapFixture f) {
    return f.statistics().minorCollections() + f.statistics().majorCollections();
  }

  /** The garbage that fits before the next collection, to the nearest KiB. */
  private static long bytesUntilCollection(HeapFixture f) {
    long before = collections(f);
    long bytes = -KIB;
    Nursery nursery = f.capability().nursery;
    // Statistics are dear, and a collection always leaves the nursery in its first chunk.
    while (nursery.usedBytes() > Geometry.SEGMENT_BYTES || collections(f) == before) {
      for (int i = 0; i < KIB / BOX_BYTES; i++) {
        f.box(i);
      }
      bytes += KIB;
    }
    return bytes;
  }

  private static long largeObjectsUntilCollection(HeapFixture f) {
    long count = -1;
    for (; collections(f) == 0; count++) {
      f.mutator.newBytes(LARGE - ByteArrays.sizeBytes(0), (byte) 0);
    }
    return count;
  }

  @ParameterizedTest
  @CsvSource({"-A256k, 4", "-A1m, 16", "-AL2m, 32", "-A1m -AL128k, 2", "-N4, 4"})
  void largeObjectsHaveAnAllowanceOfTheirOwn(String flags, long objects) {
    try (HeapFixture f = new HeapFixture(flags)) {
      assertThat(largeObjectsUntilCollection(f)).isEqualTo(objects);
    }
  }

  @Test
  void capabilitiesShareTheAllowanceForLargeObjects() {
    try (HeapFixture f = new HeapFixture("-N2 -AL1m")) {
      CompletableFuture.runAsync(
              () -> {
                try (Mutator other = f.heap.attach()) {
                  other.newBytes(10 * LARGE, (byte) 0);
                }
              })
          .join();
      assertThat(largeObjectsUntilCollection(f)).isEqualTo(6);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-N4, 256",
    "-N4 -n64k, 1024",
    "-N4 -n100k, 1024",
    "-N4 -n1m, 1024",
    "-n64k, 256",
    "-N2 -A16m, 32768",
    "-N2 -A16m -n0, 16384"
  })
  void busyCapabilityUsesTheChunksOfIdleOnes(String flags, long kibibytes) {
    try (HeapFixture f = new HeapFixture(flags)) {
      assertThat(bytesUntilCollection(f)).isEqualTo(kibibytes * KIB);
      assertThat(bytesUntilCollection(f)).isBetween((kibibytes - 1) * KIB, kibibytes * KIB);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void mutatorsThatShareChunksNeverGetTheSameOne(String collector) {
    try (HeapFixture f = new HeapFixture("-N3 -n32k -DS -O0 " + collector)) {
      Runnable work =
          () -> {
            try (Mutator m = f.heap.attach()) {
              for (int round = 0; round < 20; round++) {
                long list = Mutator.NULL;
                long owner = Thread.currentThread().threadId() << 32;
                for (int i = 0; i < 10_000; i++) {
                  list = m.construct(HeapFixture.LINK, list, owner + i);
                }
                for (int i = 9_999; i >= 0; i--, list = m.getPointer(list, 0)) {
                  if (m.getWord(list, 1) != owner + i) {
                    throw new AssertionError("link " + i + " was overwritten");
                  }
                }
              }
            }
          };
      f.mutator.stepOut();
      CompletableFuture.allOf(
              CompletableFuture.runAsync(work, task -> new Thread(task).start()),
              CompletableFuture.runAsync(work, task -> new Thread(task).start()))
          .join();
      assertThat(collections(f)).isGreaterThan(5);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "-G1", "-G3 -DS"})
  void nurseryTakesWhatTheSuggestedSizeLeavesOver(String flags) {
    try (HeapFixture f = new HeapFixture("-H32m -O64m " + flags)) {
      assertThat(bytesUntilCollection(f)).isEqualTo(256 * KIB);
      assertThat(bytesUntilCollection(f)).isBetween(24 * MIB, 32 * MIB);
      f.mutator.push(f.mutator.newBytes(12 * MIB, (byte) 0));
      f.mutator.collectMinor();
      assertThat(bytesUntilCollection(f)).isBetween(12 * MIB, 20 * MIB);
    }
  }

  @Test
  void heapMayOutgrowTheSuggestedSizeWithItsLeastNursery() {
    try (HeapFixture f = new HeapFixture("-H8m --copying-gc")) {
      f.mutator.push(f.mutator.newBytes(16 * MIB, (byte) 0));
      f.mutator.collect();
      assertThat(bytesUntilCollection(f)).isEqualTo(256 * KIB);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void suggestionWithoutASizeFollowsTheLiveData(String collector) {
    try (HeapFixture f = new HeapFixture("-H " + collector)) {
      f.mutator.push(f.mutator.newBytes(16 * MIB, (byte) 0));
      f.mutator.collect();
      f.mutator.collectMinor();
      assertThat(bytesUntilCollection(f)).isBetween(12 * MIB, 16 * MIB);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "-G3 --size-classes=pow2"})
  void suggestionNeverExhaustsAHeapThatWouldDoWithoutIt(String flags) {
    try (HeapFixture f = new HeapFixture("-H1g -M64m " + flags)) {
      f.mutator.collectMinor();
      assertThat(bytesUntilCollection(f)).isGreaterThan(4 * MIB);
      f.mutator.push(f.mutator.newBytes(42 * MIB, (byte) 0));
      assertThat(f.lengthOf(f.list(100_000))).isEqualTo(100_000);
      assertThat(f.statistics().peakHeapBytes()).isLessThanOrEqualTo(64 * MIB);
    }
  }
}
