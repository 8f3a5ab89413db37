package dev.gharial.runtime.copying;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.evacuate.ToSpace;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.tracing.Census;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** The chunks and the large objects of each level, and their passage through a collection. */
public final class Generations implements ToSpace {
  private final BlockAllocator blocks;
  private final RegionChunks regions;
  private final GroupList[] chunks;
  private final GroupList[] large;
  private final GroupList condemnedChunks = new GroupList();
  private final GroupList condemnedLarge = new GroupList();
  private final Census census;
  private volatile long majorCollections;

  /** The blocks of static objects. */
  public final GroupList staticSegments = new GroupList();

  /** As {@link #staticSegments}, for static objects that lead to no CAF and are never traced. */
  public final GroupList inertSegments = new GroupList();

  public Generations(BlockAllocator blocks, RegionChunks regions, int generations, Census census) {
    this.census = census;
    this.regions = regions;
    this.blocks = blocks;
    chunks = new GroupList[Spaces.levelOfGeneration(generations)];
    large = new GroupList[chunks.length];
    Arrays.setAll(chunks, level -> new GroupList());
    Arrays.setAll(large, level -> new GroupList());
  }

  /** Counts a collection of the oldest generation, in the pause in which it begins. */
  public void beginMajorCollection() {
    majorCollections = majorCollections() + 1;
  }

  /** The number of the latest of those, which is what it marks static objects with. */
  public long majorCollections() {
    return majorCollections;
  }

  public int oldestLevel() {
    return chunks.length - 1;
  }

  /** The to-space of a level. Each chunk holds objects from its start up to its cursor. */
  public GroupList chunks(int level) {
    return chunks[level];
  }

  public GroupList large(int level) {
    return large[level];
  }

  public long bytes(int level) {
    return chunks[level].bytes() + large[level].bytes();
  }

  /** The bytes of the generations up to a level. */
  public long bytesUpTo(int oldest) {
    long bytes = 0;
    for (int level = Spaces.AGED; level <= oldest; level++) {
      bytes += bytes(level);
    }
    return bytes;
  }

  /** As {@link #bytes}, less the unused ends of the chunks. */
  public long usedBytes(int level) {
    long bytes = large[level].bytes();
    for (long chunk = chunks[level].head(); chunk != 0; chunk = Descriptors.next(chunk)) {
      bytes += Descriptors.cursor(chunk) - chunk;
    }
    return bytes;
  }

  /** The bytes that a collection of every level might have to copy, nurseries aside. */
  public long copyableBytes() {
    long bytes = 0;
    for (GroupList list : chunks) {
      bytes += list.bytes();
    }
    return bytes;
  }

  /** Allocates an object with blocks of its own. */
  public long allocateLarge(long bytes, int level) {
    return addLarge(blocks.allocate(Math.toIntExact(Geometry.blocksFor(bytes))), level, false);
  }

  /** Allocates a page of roots in the oldest generation, between safepoints. */
  public long allocateTable(long bytes) {
    long page = blocks.allocateBetweenSafepoints((int) Geometry.blocksFor(bytes), false);
    return addLarge(page, oldestLevel(), true);
  }

  private synchronized long addLarge(long object, int level, boolean isTable) {
    int space = level == Spaces.NURSERY ? Spaces.NURSERY_SPACE : Spaces.ofLevel(level);
    Spaces.set(object, space | Spaces.IMMOVABLE);
    Descriptors.setHeads(object);
    Descriptors.setShrunk(object, false);
    large[level].add(object);
    census.largeBorn(object, isTable);
    return object;
  }

  /** The bytes of the blocks that begin with a small pinned array. */
  public synchronized long pinnedBlockBytes() {
    long bytes = 0;
    for (GroupList objects : large) {
      for (long block = objects.head(); block != 0; block = Descriptors.next(block)) {
        if (Descriptors.blocks(block) == 1
            && Header.is(Memory.load(block), ClosureType.PINNED_BYTES)) {
          bytes += Geometry.BLOCK_BYTES;
        }
      }
    }
    return bytes;
  }

  void condemn(int level) {
    for (long chunk = chunks[level].head(); chunk != 0; chunk = Descriptors.next(chunk)) {
      Spaces.setSegment(chunk, Spaces.ofLevel(level) | Spaces.CONDEMNED);
    }
    for (long object = large[level].head(); object != 0; object = Descriptors.next(object)) {
      Spaces.set(object, Spaces.of(object) | Spaces.CONDEMNED);
    }
    condemnedChunks.takeAll(chunks[level]);
    condemnedLarge.takeAll(large[level]);
  }

  @Override
  public void refill(BumpAllocator allocator, int level) {
    recordCursor(allocator);
    long chunk = blocks.allocateSegment();
    Spaces.setSegment(chunk, Spaces.ofLevel(level));
    allocator.setRange(chunk, chunk + Geometry.SEGMENT_BYTES);
    synchronized (this) {
      chunks[level].add(chunk);
    }
  }

  static void recordCursor(BumpAllocator allocator) {
    if (allocator.limit() != 0) {
      Descriptors.setCursor(allocator.limit() - Geometry.SEGMENT_BYTES, allocator.cursor());
    }
  }

  @Override
  public synchronized boolean retain(long address, int level) {
    if (Spaces.of(address) >= 0) {
      return false;
    }
    Spaces.set(address, Spaces.ofLevel(level) | Spaces.IMMOVABLE);
    return true;
  }

  /** Frees from-space and the large objects that were not reached, and files the others. */
  void releaseCondemned() {
    for (long chunk = condemnedChunks.poll(); chunk != 0; chunk = condemnedChunks.poll()) {
      census.freed(chunk, Geometry.SEGMENT_BYTES);
      blocks.freeSegment(chunk);
    }
    for (long object = condemnedLarge.poll(); object != 0; object = condemnedLarge.poll()) {
      if (Spaces.of(object) < 0) {
        census.freed(object, Geometry.BLOCK_BYTES);
        regions.freeLarge(object);
      } else {
        large[Spaces.level(object)].add(object);
      }
    }
  }

  /** Shows every object of a level that has just been collected. */
  public void forEachObject(int level, LongConsumer action) {
    for (long chunk = chunks[level].head(); chunk != 0; chunk = Descriptors.next(chunk)) {
      long end = Descriptors.cursor(chunk);
      for (long at = chunk; at < end; at += Closures.sizeBytes(at, Memory.load(at))) {
        action.accept(at);
      }
    }
    large[level].forEach(action);
  }

  /** Shows the pointer slots of every object of a level that has just been collected. */
  public void forEachPointer(int level, SlotVisitor visitor) {
    for (long chunk = chunks[level].head(); chunk != 0; chunk = Descriptors.next(chunk)) {
      forEachPointerOfChunk(chunk, visitor);
    }
    for (long object = large[level].head(); object != 0; object = Descriptors.next(object)) {
      Closures.forEachPointer(object, Memory.load(object), visitor);
    }
  }

  private static void forEachPointerOfChunk(long chunk, SlotVisitor visitor) {
    long end = Descriptors.cursor(chunk);
    long object = chunk;
    while (object < end) {
      long header = Memory.load(object);
      Closures.forEachPointer(object, header, visitor);
      object += Closures.sizeBytes(object, header);
    }
  }
}
