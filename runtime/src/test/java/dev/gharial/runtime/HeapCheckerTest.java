package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.mutator.Capabilities;
import org.junit.jupiter.api.Test;

/** Breaks a sound heap in each way that {@code -DS} is there to find. */
class HeapCheckerTest {
  private HeapFixture fixture;
  private Mutator mutator;
  private BlockAllocator blocks;

  /** Old objects, each held by a root. */
  private long link;

  private long bytes;
  private long array;

  @Test
  void findsBadHeader() {
    finds("bad or swept header", () -> Memory.store(Refs.address(link), 0x1234_5678));
  }

  @Test
  void findsWrongTag() {
    finds("wrong tag", () -> mutator.push(link + 1));
  }

  @Test
  void findsPointerOutsideTheHeap() {
    finds("outside the heap", () -> storeWithoutBarrier(Geometry.HEAP_START - 64));
  }

  @Test
  void findsPointerToFreedLargeObject() {
    finds("into freed space", () -> storeWithoutBarrier(swept(mutator.newArray(5000, NULL))));
  }

  @Test
  void findsPointerToSweptCell() {
    finds("holds no object", () -> storeWithoutBarrier(swept(mutator.allocate(LINK))));
  }

  @Test
  void findsPointerIntoTheMiddleOfCell() {
    finds("holds no object", () -> storeWithoutBarrier(link + 8));
  }

  @Test
  void findsPointerLeftBehindInTheNursery() {
    finds("into freed space", () -> storeWithoutBarrier(fixture.box(1)));
  }

  @Test
  void findsObjectThatOverrunsItsCell() {
    finds("overruns", () -> ByteArrays.setLength(bytes, 1000));
  }

  @Test
  void findsPointerToYoungerGenerationThatIsNotRemembered() {
    finds(
        "is not remembered",
        () -> {
          mutator.push(mutator.newBytes(5000, (byte) 0));
          storeWithoutBarrier(mutator.getRoot(3));
        });
  }

  @Test
  void findsDirtyObjectThatIsNotRemembered() {
    finds("dirty object", () -> Header.storeFlags(Refs.address(link), Header.DIRTY));
  }

  @Test
  void findsDirtyCardThatIsNotRemembered() {
    finds("dirty card", () -> Memory.storeByte(PointerArrays.card(array, 2), (byte) 1));
  }

  @Test
  void findsRememberedEntryThatIsNoObject() {
    finds(
        "a remembered set points",
        () -> {
          long interior = PointerArrays.slot(array, 0);
          Memory.store(interior, Memory.load(Refs.address(link)));
          Memory.store(interior + 8, fixture.box(1));
          Capabilities.remember(fixture.capability(), interior);
        });
  }

  @Test
  void findsLeakedBlocks() {
    finds("no owner", () -> blocks.allocate(3));
  }

  @Test
  void findsBlockWithTwoOwners() {
    finds("two owners", () -> fixture.heap.storage.generations.large(Spaces.AGED + 1).add(array));
  }

  @Test
  void findsBlockInTheWrongSpace() {
    finds("not in the space", () -> Spaces.set(array + Geometry.BLOCK_BYTES, Spaces.AGED));
  }

  @Test
  void findsGroupThatLeavesTheHeap() {
    finds("lies outside the heap", () -> Descriptors.setBlocks(array, 1 << 20));
  }

  @Test
  void findsFreeGroupsThatWereNotMerged() {
    finds(
        "not merged",
        () -> {
          long group = blocks.allocateMetadata(100);
          long neighbour = blocks.allocateMetadata(100);
          blocks.freeMetadata(group);
          Descriptors.setFreeBlocks(neighbour, 100);
        });
  }

  @Test
  void findsObjectThatWasHiddenFromTheMarker() {
    finds(
        "reachable at the snapshot is unmarked",
        () -> {
          mutator.setPointer(link, 0, bytes);
          mutator.setRoot(1, NULL);
          fixture.cycles.startMarking();
          storeWithoutBarrier(NULL);
          fixture.cycles.finish();
        });
  }

  @Test
  void findsReachableObjectThatIsAboutToBeSwept() {
    finds(
        "about to be swept",
        () -> {
          mutator.setRoot(1, NULL);
          fixture.cycles.startMarking();
          mutator.push(bytes);
          fixture.cycles.finish();
        });
  }

  private void storeWithoutBarrier(long ref) {
    Memory.store(Refs.field(link, 0), ref);
  }

  private long swept(long young) {
    mutator.push(young);
    mutator.collect();
    long old = mutator.pop();
    mutator.collect();
    return old;
  }

  private void finds(String fault, Runnable corrupt) {
    try (HeapFixture opened =
        HeapFixture.stepped("-DS --aging=on --eager-promotion=off --prefault=off")) {
      fixture = opened;
      mutator = opened.mutator;
      blocks = opened.heap.storage.blocks;
      mutator.push(mutator.allocate(LINK));
      mutator.push(mutator.newBytes(40, (byte) 0));
      mutator.push(mutator.newArray(1000, NULL));
      mutator.collect();
      link = mutator.getRoot(0);
      bytes = mutator.getRoot(1);
      array = mutator.getRoot(2);

      assertThatThrownBy(
              () -> {
                corrupt.run();
                mutator.collectMinor();
              })
          .isInstanceOf(HeapCorruptedException.class)
          .hasMessageContainingAll("heap check failed", fault);
      assertThatThrownBy(mutator::collect).isInstanceOf(HeapCorruptedException.class);
    }
  }
}
