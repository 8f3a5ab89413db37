package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Pages;
import dev.gharial.runtime.blocks.BlockAllocator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When a heap gives memory back to the system, and when it does not. */
class GivingBackTest {
  private static final long MIB = 1 << 20;
  private static final int PIECE_BYTES = 1000;

  /** Pushes an array of this many mebibytes of byte arrays. */
  private static int fill(HeapFixture f, int mebibytes, int pieceBytes) {
    Mutator m = f.mutator;
    int pieces = (int) (mebibytes * MIB / pieceBytes);
    int root = m.push(m.newArray(pieces, Mutator.NULL));
    for (int i = 0; i < pieces; i++) {
      long piece = m.newBytes(pieceBytes, (byte) i);
      m.setElement(m.getRoot(root), i, piece);
    }
    return root;
  }

  private static void spike(HeapFixture f, int mebibytes) {
    fill(f, mebibytes, PIECE_BYTES);
    f.mutator.pop();
  }

  /** It allocates nothing, which would add to the resident memory. */
  private static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new AssertionError("timed out");
      }
      Thread.yield();
    }
  }

  private static void awaitHeapBelow(HeapFixture f, long mebibytes) {
    await(() -> f.heap.storage.blocks.footprintBytes() < mebibytes * MIB);
  }

  private static long residentBytes() throws IOException {
    String pages = Files.readString(Path.of("/proc/self/statm")).split(" ", 3)[1];
    return Long.parseLong(pages) * Pages.pageBytes();
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "--nonmoving-gc --prefault=on"})
  void residentMemoryFallsAfterARequestedCollection(String flags) throws IOException {
    try (HeapFixture f = new HeapFixture(flags)) {
      int kept = f.mutator.push(f.list(10_000));
      spike(f, 128);
      long before = residentBytes();

      f.mutator.collect();
      awaitHeapBelow(f, 8);

      assertThat(residentBytes()).isLessThan(before - 96 * MIB);
      assertThat(f.statistics().peakHeapBytes()).isGreaterThan(128 * MIB);
      assertThat(f.lengthOf(f.mutator.getRoot(kept))).isEqualTo(10_000);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void holesBetweenSurvivorsGoBackAndAreUsedAgain(String collector) {
    try (HeapFixture f = new HeapFixture("-DS -A4m -M100m " + collector)) {
      Mutator m = f.mutator;
      int pieceBytes = 100_000;
      int root = fill(f, 64, pieceBytes);
      int pieces = (int) (64 * MIB / pieceBytes);
      for (int i = 0; i < pieces; i++) {
        if (i % 16 != 0) {
          m.setElement(m.getRoot(root), i, Mutator.NULL);
        }
      }
      m.collect();
      awaitHeapBelow(f, 16);

      fill(f, 56, pieceBytes);
      m.collect();
      for (int i = 0; i < pieces; i += 16) {
        assertThat(m.getByte(m.getElement(m.getRoot(root), i), pieceBytes - 1)).isEqualTo((byte) i);
      }
      assertThat(f.statistics().peakHeapBytes()).isLessThan(84 * MIB);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void busyHeapShrinksAfterASpike(String collector) {
    try (HeapFixture f = new HeapFixture("-Fd1 " + collector)) {
      spike(f, 48);
      while (f.statistics().heapBytes() > 24 * MIB) {
        spike(f, 2);
      }
      assertThat(f.statistics().peakHeapBytes()).isGreaterThan(48 * MIB);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--copying-gc --prefault=on", "--collector-thread=off"})
  void steadyWorkloadGivesBackNextToNothing(String flags) {
    try (HeapFixture f = new HeapFixture(flags)) {
      Mutator m = f.mutator;
      int root = fill(f, 8, PIECE_BYTES);
      for (int i = 0; f.statistics().majorCollections() < 20; ) {
        for (int end = i + 1000; i < end; i++) {
          long piece = m.newBytes(PIECE_BYTES, (byte) 0);
          m.setElement(m.getRoot(root), i % 8000, piece);
        }
      }
      assertThat(f.heap.storage.blocks.givenBackBytes()).isLessThanOrEqualTo(4 * MIB);
    }
  }

  @Test
  void runOfRequestedCollectionsKeepsItsCopyRoomUntilItEnds() {
    try (HeapFixture f = new HeapFixture("--copying-gc")) {
      fill(f, 16, PIECE_BYTES);
      for (int i = 0; i < 20; i++) {
        f.mutator.collect();
      }
      assertThat(f.heap.storage.blocks.givenBackBytes()).isLessThan(4 * 16 * MIB);
      awaitHeapBelow(f, 22);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void idleHeapGoesOnShrinkingWithNoFurtherCollection(String collector) {
    try (HeapFixture f = new HeapFixture("-I0.01 " + collector)) {
      fill(f, 24, PIECE_BYTES);
      spike(f, 48);
      long majors = f.statistics().majorCollections();
      f.mutator.stepOut();
      awaitHeapBelow(f, 32);
      // A cycle may have been under way, and ends first.
      assertThat(f.statistics().majorCollections()).isBetween(majors + 1, majors + 2);
    }
  }

  @Test
  void suggestedHeapStays() {
    try (HeapFixture f = new HeapFixture("--copying-gc -H32m")) {
      spike(f, 64);
      f.mutator.collect();
      awaitHeapBelow(f, 36);
      assertThat(f.statistics().heapBytes()).isGreaterThan(28 * MIB);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void factorOfZeroKeepsEverything(String collector) {
    try (HeapFixture f = new HeapFixture("-Fd0 " + collector)) {
      spike(f, 32);
      for (int i = 0; i < 50; i++) {
        f.mutator.collect();
      }
      assertThat(f.statistics().heapBytes()).isEqualTo(f.statistics().peakHeapBytes());
    }
  }

  @Test
  void regionThatTheAddressRangeCannotHoldExhaustsTheHeapAndLosesNothing() {
    try (HeapFixture f = new HeapFixture("-M" + Memory.BYTES);
        BlockAllocator other = new BlockAllocator(null)) {
      other.allocate((int) (Memory.BYTES / 8 * 5 / Geometry.BLOCK_BYTES));
      Mutator m = f.mutator;
      Shape pair = Shape.of("Pair", 2, 0);
      int region = m.push(m.compactRegions().create());
      // Without sharing, this takes three eighths of the address range.
      long tree = Mutator.NULL;
      for (long nodes = 1; nodes < Memory.BYTES / 64; nodes *= 2) {
        tree = m.construct(pair, tree, tree);
      }
      int kept = m.push(tree);

      assertThatThrownBy(() -> m.compactRegions().add(m.getRoot(region), m.getRoot(kept)))
          .isInstanceOf(HeapExhaustedException.class)
          .hasMessageContaining("address range");
      m.compactRegions().addWithSharing(m.getRoot(region), m.getRoot(kept));
      assertThat(m.compactRegions().size(m.getRoot(region))).isLessThan(1000);
    }
  }
}
