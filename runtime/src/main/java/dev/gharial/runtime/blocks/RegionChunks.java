package dev.gharial.runtime.blocks;

import static dev.gharial.kernels.layout.Geometry.SEGMENT_BYTES;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;

/**
 * The memory of compact regions. A region is a large object that owns a list of chunks; the chunks
 * live and die with it, and no collection looks inside them.
 *
 * <p>A chunk is always condemned and immovable, so that the evacuator notices references into it
 * without a pass over its blocks before each major collection.
 */
public final class RegionChunks {
  /** The header of a region. Its fields are plain words. */
  public static final long HEADER =
      InfoTables.pointersFirst("Compact", ClosureType.COMPACT, 0, 0, 4) | Header.COMPLEX;

  private static final int CHUNKS = 0;
  private static final int CURSOR = 1;
  private static final int LIMIT = 2;
  private static final int USED = 3;

  /** A new chunk is as big as the region so far, up to this, or as big as it must be. */
  private static final long USUAL_CHUNK_BYTES = 1 << 20;

  private final BlockAllocator blocks;
  private long heldBytes;
  private long allocatedBytes;

  public RegionChunks(BlockAllocator blocks) {
    this.blocks = blocks;
  }

  /** Makes an empty region of a new large object. */
  public static void initialize(long region) {
    Memory.store(region, HEADER);
    Memory.fillWords(Refs.field(region, 0), (USED + 1L) * Memory.WORD_BYTES, 0);
  }

  /** The bytes of the objects in a region. */
  public static long usedBytes(long region) {
    return Memory.load(Refs.field(region, USED));
  }

  /** Returns room in a region for objects. */
  public synchronized long allocate(long region, long bytes) {
    long cursor = Memory.load(Refs.field(region, CURSOR));
    if (cursor + bytes > Memory.load(Refs.field(region, LIMIT))) {
      cursor = addChunk(region, Math.max(bytes, Math.min(usedBytes(region), USUAL_CHUNK_BYTES)));
    }
    Memory.store(Refs.field(region, CURSOR), cursor + bytes);
    Memory.store(Refs.field(region, USED), usedBytes(region) + bytes);
    return cursor;
  }

  private long addChunk(long region, long wanted) {
    long bytes = Memory.alignUp(wanted, SEGMENT_BYTES);
    long chunk = blocks.allocateSegments(Math.toIntExact(bytes / SEGMENT_BYTES));
    label(chunk, spaceOf(Spaces.level(region)), -region);
    Descriptors.setNext(chunk, Memory.load(Refs.field(region, CHUNKS)));
    Memory.store(Refs.field(region, CHUNKS), chunk);
    Memory.store(Refs.field(region, LIMIT), chunk + bytes);
    heldBytes += bytes;
    allocatedBytes += bytes;
    return chunk;
  }

  /** The byte in {@link Spaces} of every block of a chunk. */
  public static int spaceOf(int oldestLevel) {
    return Spaces.ofLevel(oldestLevel) | Spaces.IMMOVABLE | Spaces.CONDEMNED;
  }

  /** Returns the chunk's size. */
  private static long label(long chunk, int space, long owner) {
    long bytes = Descriptors.blocks(chunk) * Geometry.BLOCK_BYTES;
    for (long segment = chunk; segment < chunk + bytes; segment += SEGMENT_BYTES) {
      Spaces.setSegment(segment, space);
      SnapshotCursors.set(segment, owner);
    }
    return bytes;
  }

  /** Frees a dead large object, and its chunks if it is a region. */
  public void freeLarge(long object) {
    long chunk = firstChunk(object);
    while (chunk != 0) {
      long next = Descriptors.next(chunk);
      long bytes = label(chunk, Spaces.NONE, 0);
      blocks.free(chunk);
      synchronized (this) {
        heldBytes -= bytes;
      }
      chunk = next;
    }
    blocks.free(object);
  }

  /** The newest chunk of a large object, or 0; {@link Descriptors#next} leads to the rest. */
  public static long firstChunk(long object) {
    return Header.is(Memory.load(object), ClosureType.COMPACT)
        ? Memory.load(Refs.field(object, CHUNKS))
        : 0;
  }

  /** The bytes of the chunks of all regions. */
  public synchronized long heldBytes() {
    return heldBytes;
  }

  /** The bytes of all chunks ever added. */
  public synchronized long allocatedBytes() {
    return allocatedBytes;
  }
}
