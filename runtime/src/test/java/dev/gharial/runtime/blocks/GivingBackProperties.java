package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.BLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.MEGABLOCK_BYTES;
import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.memory.Memory;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;

class GivingBackProperties {
  private static final int MEGABLOCK_BLOCKS = (int) (MEGABLOCK_BYTES / BLOCK_BYTES);
  private static final int MEGABLOCK_SEGMENTS = (int) (MEGABLOCK_BYTES / SEGMENT_BYTES);
  private static final MarkBitmap MARKS = MarkBitmap.BYTE;
  private static final long PAGE_BYTES = 4096;

  /** The segments of this many fresh megablocks, in order, with their pages faulted in. */
  private static long[] segments(BlockAllocator blocks, int megablocks) {
    for (int i = 0; i < megablocks; i++) {
      growFaulted(blocks);
    }
    return LongStream.generate(blocks::allocateSegment)
        .limit((long) megablocks * MEGABLOCK_SEGMENTS)
        .sorted()
        .toArray();
  }

  private static boolean growFaulted(BlockAllocator blocks) {
    Pager pager = new Pager(blocks);
    pager.setReserve(Long.MAX_VALUE);
    return pager.step();
  }

  /** Fills megablocks, and frees all but the first of every {@code stride} segments. */
  private static long[] scatter(BlockAllocator blocks, int megablocks, int stride) {
    long[] segments = segments(blocks, megablocks);
    for (int i = 0; i < segments.length; i++) {
      if (i % stride != 0) {
        blocks.freeSegment(segments[i]);
      }
    }
    return segments;
  }

  private static void shrink(BlockAllocator blocks, long keptBytes, long reserveBytes) {
    Pager pager = new Pager(blocks);
    pager.setReserve(reserveBytes);
    pager.shrinkTo(keptBytes);
    boolean more = true;
    while (more) {
      more = pager.shrink();
    }
  }

  static boolean pagesCanBeSeen() {
    return Files.isReadable(Path.of("/proc/self/pagemap"))
        && Files.exists(Path.of("/sys/kernel/mm/transparent_hugepage"))
        && "amd64".equals(System.getProperty("os.arch"));
  }

  private static long residentBytes(long address, long bytes) throws IOException {
    long resident = 0;
    try (RandomAccessFile map = new RandomAccessFile("/proc/self/pagemap", "r")) {
      map.seek((Memory.BASE + address) / PAGE_BYTES * Long.BYTES);
      byte[] entries = new byte[(int) (bytes / PAGE_BYTES) * Long.BYTES];
      map.readFully(entries);
      for (int top = Long.BYTES - 1; top < entries.length; top += Long.BYTES) {
        resident += entries[top] < 0 ? PAGE_BYTES : 0;
      }
    }
    return resident;
  }

  private static boolean isBarredFromHugePages(long address) throws IOException {
    boolean inside = false;
    for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
      String[] words = line.split("[- ]", 3);
      if (!words[0].endsWith(":")) {
        inside =
            Long.parseUnsignedLong(words[0], 16) <= Memory.BASE + address
                && Memory.BASE + address < Long.parseUnsignedLong(words[1], 16);
      } else if (inside && line.startsWith("VmFlags:")) {
        return line.contains(" nh");
      }
    }
    throw new AssertionError("the address is not mapped");
  }

  @Test
  void longGroupLeavesTheFaultedBlocksFree() {
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      long faulted = blocks.allocate(MEGABLOCK_BLOCKS);
      blocks.free(faulted);
      blocks.allocate(2 * MEGABLOCK_BLOCKS);
      assertThat(blocks.allocate(MEGABLOCK_BLOCKS)).isEqualTo(faulted);
    }
  }

  @Test
  @EnabledIf("pagesCanBeSeen")
  void footprintFallsByWhatLeavesTheResidentSet() throws IOException {
    try (BlockAllocator blocks = new BlockAllocator(MARKS)) {
      long start = scatter(blocks, 16, 8)[0];
      long bytes = blocks.heldBytes();
      long footprint = blocks.footprintBytes();
      long before =
          residentBytes(start, bytes) + residentBytes(MARKS.locate(start), MARKS.bytesFor(bytes));

      shrink(blocks, 0, 0);

      long after =
          residentBytes(start, bytes) + residentBytes(MARKS.locate(start), MARKS.bytesFor(bytes));
      assertThat(blocks.freeBytes()).isLessThan(MEGABLOCK_BYTES);
      assertThat(residentBytes(start, bytes)).isEqualTo(blocks.heldBytes());
      assertThat(footprint - blocks.footprintBytes()).isEqualTo(before - after);
      assertThat(blocks.peakFootprintBytes()).isEqualTo(footprint);
    }
  }

  @Test
  @EnabledIf("pagesCanBeSeen")
  void emptyMegablockGoesFirstAndTakesItsMarksAlong() throws IOException {
    try (BlockAllocator blocks = new BlockAllocator(MARKS)) {
      long[] segments = segments(blocks, 4);
      long footprint = blocks.footprintBytes();
      // The longer hole, at the start, has a used segment in each of its two megablocks.
      for (int i = 1; i < 2 * MEGABLOCK_SEGMENTS - 1; i++) {
        blocks.freeSegment(segments[i]);
      }
      for (int i = 3 * MEGABLOCK_SEGMENTS; i < segments.length; i++) {
        blocks.freeSegment(segments[i]);
      }

      shrink(blocks, 3 * MEGABLOCK_BYTES, 0);

      long last = segments[3 * MEGABLOCK_SEGMENTS];
      assertThat(blocks.owns(last)).isFalse();
      assertThat(residentBytes(last, MEGABLOCK_BYTES)).isZero();
      assertThat(residentBytes(MARKS.locate(last), MARKS.bytesFor(MEGABLOCK_BYTES))).isZero();
      assertThat(blocks.footprintBytes()).isEqualTo(footprint / 4 * 3);
    }
  }

  @Test
  @EnabledIf("pagesCanBeSeen")
  void megablockIsBarredFromHugePagesOnlyWhileItHasHoles() throws IOException {
    long hole;
    try (BlockAllocator blocks = new BlockAllocator(MARKS)) {
      hole = scatter(blocks, 4, MEGABLOCK_SEGMENTS)[MEGABLOCK_SEGMENTS + 1];
      shrink(blocks, 0, 0);
      assertThat(isBarredFromHugePages(hole)).isTrue();
      assertThat(isBarredFromHugePages(MARKS.locate(hole))).isTrue();

      while (!blocks.owns(hole)) {
        growFaulted(blocks);
      }
      shrink(blocks, Long.MAX_VALUE, 0);
      assertThat(residentBytes(hole, SEGMENT_BYTES)).isEqualTo(SEGMENT_BYTES);
      assertThat(isBarredFromHugePages(hole)).isFalse();
      assertThat(isBarredFromHugePages(MARKS.locate(hole))).isFalse();
      hole += MEGABLOCK_BYTES;
      assertThat(isBarredFromHugePages(hole)).isTrue();
    }
    assertThat(isBarredFromHugePages(hole)).isFalse();
    assertThat(isBarredFromHugePages(MARKS.locate(hole))).isFalse();
  }

  @Test
  void reserveStays() {
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      blocks.free(blocks.allocate(8 * MEGABLOCK_BLOCKS));
      shrink(blocks, 0, 3 * MEGABLOCK_BYTES);
      assertThat(blocks.freeBytes()).isEqualTo(3 * MEGABLOCK_BYTES);
    }
  }

  @Test
  void otherHeapsNeverGetReturnedAddresses() {
    try (BlockAllocator one = new BlockAllocator(null);
        BlockAllocator other = new BlockAllocator(null)) {
      long group = one.allocate(MEGABLOCK_BLOCKS);
      one.free(group);
      shrink(one, 0, 0);
      assertThat(one.footprintBytes()).isZero();
      assertThat(other.allocate(1)).isNotEqualTo(group);
      assertThat(one.allocate(1)).isEqualTo(group);
    }
  }

  @Test
  void groupIsPlacedAcrossFreeAndReturnedBlocks() {
    try (BlockAllocator blocks = new BlockAllocator(null)) {
      long limit = 4 * MEGABLOCK_BYTES;
      blocks.free(blocks.allocate(4 * MEGABLOCK_BLOCKS));
      long first = blocks.allocate(1);
      shrink(blocks, 0, 0);
      assertThat(blocks.heldBytes()).isEqualTo(MEGABLOCK_BYTES);

      long bytes = limit - 4 * SEGMENT_BYTES;
      assertThat(blocks.allocate((int) (bytes / BLOCK_BYTES))).isEqualTo(first + limit - bytes);
      assertThat(blocks.heldBytes()).isEqualTo(limit);
    }
  }

  @Test
  void busyMegablockWaitsToBeMended() {
    ReturnedSegments returned = new ReturnedSegments(new MegablockPages(null));
    returned.setMask(Geometry.HEAP_START, 0);
    returned.setBusy(Geometry.HEAP_START, true);
    assertThat(returned.pollUnmended()).isZero();
    assertThat(returned.needsMending()).isTrue();
    returned.setBusy(Geometry.HEAP_START, false);
    assertThat(returned.pollUnmended()).isEqualTo(Geometry.HEAP_START);
  }

  @Property(tries = 8)
  void pagingBesideAllocationDamagesNothingAndKeepsToTheLimit(@ForAll long seed) {
    long limit = 12 * MEGABLOCK_BYTES;
    try (BlockAllocator blocks = new BlockAllocator(MARKS, limit)) {
      Pager pager = new Pager(blocks);
      AtomicBoolean done = new AtomicBoolean();
      CompletableFuture<Void> paging =
          CompletableFuture.allOf(
              repeat(
                  done,
                  () -> {
                    pager.shrinkTo(0);
                    return pager.shrink();
                  }),
              repeat(done, () -> growFaulted(blocks)));
      int refusals;
      try {
        refusals = churn(blocks, new Random(seed));
      } finally {
        done.set(true);
        paging.join();
      }
      assertThat(refusals).isPositive();
      assertThat(blocks.usedBytes()).isZero();
      assertThat(blocks.peakFootprintBytes()).isBetween(limit * 7 / 8, limit);
    }
  }

  private static CompletableFuture<Void> repeat(AtomicBoolean done, BooleanSupplier step) {
    return CompletableFuture.runAsync(
        () -> {
          while (!done.get()) {
            if (!step.getAsBoolean()) {
              Thread.yield();
            }
          }
        },
        task -> Thread.ofPlatform().daemon().start(task));
  }

  /** Returns how many groups the limit refused. */
  private static int churn(BlockAllocator blocks, Random random) {
    List<Long> groups = new ArrayList<>();
    int refusals = 0;
    for (int step = 0; step < 4000; step++) {
      int length = 1 + random.nextInt(random.nextInt(20) == 0 ? 1500 : 15);
      boolean filling = step / 500 % 2 == 0;
      if (random.nextInt(8) < (filling ? 7 : 1)) {
        try {
          groups.add(
              stamp(
                  step % 2 == 0
                      ? blocks.allocate(length)
                      : blocks.allocateSegments(1 + length / 8)));
        } catch (OutOfBlocksException e) {
          refusals++;
        }
      } else if (!groups.isEmpty()) {
        checkAndFree(blocks, groups.remove(random.nextInt(groups.size())));
      }
    }
    groups.forEach(group -> checkAndFree(blocks, group));
    return refusals;
  }

  private static long stamp(long group) {
    for (int i = 0; i < Descriptors.blocks(group); i++) {
      Memory.store(group + i * BLOCK_BYTES, group);
      MARKS.set(group + i * BLOCK_BYTES, MarkBitmap.FIRST_EPOCH);
    }
    return group;
  }

  private static void checkAndFree(BlockAllocator blocks, long group) {
    for (int i = 0; i < Descriptors.blocks(group); i++) {
      long block = group + i * BLOCK_BYTES;
      if (!blocks.owns(block) || Memory.load(block) != group || MARKS.get(block) == 0) {
        throw new AssertionError("block " + i + " of a group in use was damaged");
      }
      MARKS.set(block, MarkBitmap.UNMARKED);
    }
    blocks.free(group);
  }
}
