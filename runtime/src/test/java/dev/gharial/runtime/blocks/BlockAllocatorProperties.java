package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BlockAllocatorProperties {
  private static final int MEGABLOCK_BLOCKS = (int) (MEGABLOCK_BYTES / BLOCK_BYTES);

  @Property(tries = 60)
  void groupsNeverOverlapAndCoalesceBackIntoOne(@ForAll long seed) {
    Random random = new Random(seed);
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      TreeMap<Long, Long> ends = new TreeMap<>();
      List<Long> groups = new ArrayList<>();
      long used = 0;
      for (int step = 0; step < 400; step++) {
        if (!groups.isEmpty() && random.nextInt(5) < 2) {
          long group = groups.remove(random.nextInt(groups.size()));
          used -= ends.remove(group) - group;
          blocks.free(group);
        } else {
          long group = allocate(blocks, random);
          long end = group + Descriptors.blocks(group) * BLOCK_BYTES;
          Map.Entry<Long, Long> below = ends.lowerEntry(end);
          assertThat(below == null ? 0 : below.getValue()).isLessThanOrEqualTo(group);
          assertThat(blocks.owns(group) && blocks.owns(end - 1)).isTrue();
          ends.put(group, end);
          groups.add(group);
          used += end - group;
        }
        assertThat(blocks.usedBytes()).isEqualTo(used);
      }

      Collections.shuffle(groups, random);
      groups.forEach(blocks::free);
      List<Long> freeBytes = new ArrayList<>();
      blocks.forEachFree(group -> freeBytes.add(Descriptors.freeBlocks(group) * BLOCK_BYTES));
      assertThat(freeBytes).containsExactly(blocks.heldBytes());
    }
  }

  private static long allocate(BlockAllocator blocks, Random random) {
    if (random.nextInt(3) == 0) {
      long segment = blocks.allocateSegment();
      assertThat(segment % SEGMENT_BYTES).isZero();
      assertThat(Descriptors.blocks(segment) * BLOCK_BYTES).isEqualTo(SEGMENT_BYTES);
      return segment;
    }
    int length = 1 + random.nextInt(random.nextInt(20) == 0 ? 3 * MEGABLOCK_BLOCKS : 24);
    long group = blocks.allocate(length);
    assertThat(group % BLOCK_BYTES).isZero();
    assertThat(Descriptors.blocks(group)).isEqualTo(length);
    return group;
  }

  @Test
  void freedMegablocksServeOneGroupThatSpansThem() {
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      long first = blocks.allocate(MEGABLOCK_BLOCKS);
      long second = blocks.allocate(MEGABLOCK_BLOCKS);
      blocks.free(first);
      blocks.free(second);

      assertThat(blocks.allocate(2 * MEGABLOCK_BLOCKS - 1)).isEqualTo(first);
      assertThat(blocks.heldBytes()).isEqualTo(2 * MEGABLOCK_BYTES);
    }
  }

  @Test
  void holeLeftBySegmentIsUsedForTheNext() {
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      blocks.allocateSegment();
      long hole = blocks.allocateSegment();
      blocks.allocateSegment();
      blocks.freeSegment(hole);
      assertThat(blocks.allocateSegment()).isEqualTo(hole);
    }
  }

  @Test
  void freeGroupsOfNeighbouringHeapsDoNotMerge() {
    try (BlockAllocator one = new BlockAllocator(null);
        BlockAllocator other = new BlockAllocator(null)) {
      long mine = one.allocate(1);
      long theirs = other.allocate(1);
      one.free(mine);
      other.free(theirs);
      assertThat(one.owns(theirs)).isFalse();
      assertThat(one.freeBytes()).isEqualTo(MEGABLOCK_BYTES);
      assertThat(other.freeBytes()).isEqualTo(MEGABLOCK_BYTES);
    }
  }

  @Test
  void groupBeyondTheAddressRangeIsRefused() {
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      assertThatThrownBy(() -> blocks.allocate((int) (Memory.BYTES / BLOCK_BYTES)))
          .isInstanceOf(OutOfBlocksException.class);
      assertThat(blocks.heldBytes()).isZero();
    }
  }
}
