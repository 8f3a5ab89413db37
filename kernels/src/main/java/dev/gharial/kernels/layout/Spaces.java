package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * A byte for each block that says where its objects stand. It is all that the write barrier and the
 * evacuator load about a referent, so it is kept apart from the descriptors: 256 KiB of it cover a
 * gigabyte.
 *
 * <pre>
 *       7       6     2      1          0
 * | condemned |  level  | staying | immovable |
 * </pre>
 *
 * <p>The <em>level</em> orders objects by age: the nursery, then generation 0, generation 1 and so
 * on. Null is older than everything. So one signed comparison asks whether a referent is condemned
 * or younger than its holder, or in a segment that compaction is about to empty. A large object has
 * a byte for its first block alone.
 */
public final class Spaces {
  /** The level, and the byte, of free blocks and of blocks that hold no objects. */
  public static final int NONE = 0;

  public static final int NURSERY = 1;

  /** The level of generation 0: objects that have survived once. */
  public static final int AGED = 2;

  public static final int NULL_LEVEL = 31;
  public static final int MAX_GENERATIONS = NULL_LEVEL - AGED;

  /** The block's objects are never copied. They all have complex headers. */
  public static final int IMMOVABLE = 1;

  private static final int STAYING = 2;
  private static final int LEVEL_SHIFT = 2;

  /** The block is being collected. */
  public static final int CONDEMNED = -128;

  /** The byte of a nursery block, which every collection collects. */
  public static final int NURSERY_SPACE = NURSERY << LEVEL_SHIFT | STAYING | CONDEMNED;

  static {
    set(Refs.NULL, ofLevel(NULL_LEVEL));
  }

  private Spaces() {}

  public static int levelOfGeneration(int generation) {
    return AGED + generation;
  }

  /** The byte of a level's movable blocks outside a collection of that level. */
  public static int ofLevel(int level) {
    return level << LEVEL_SHIFT | STAYING;
  }

  /** The byte of a segment that compaction is about to empty. It is just below its level's. */
  public static int candidate(int level) {
    return level << LEVEL_SHIFT;
  }

  public static boolean isCandidate(long ref) {
    int space = of(ref);
    return space > NONE && (space & STAYING) == 0;
  }

  /** Whether a holder at a level must be remembered for pointing to this object. */
  public static boolean isBelow(long ref, int level) {
    return (of(ref) & ~CONDEMNED) < ofLevel(level);
  }

  public static int levelIn(int space) {
    return space >> LEVEL_SHIFT & NULL_LEVEL;
  }

  /** The byte for a reference or an address; negative if it is condemned. */
  public static int of(long ref) {
    return Memory.loadByte(entry(ref));
  }

  public static int level(long ref) {
    return levelIn(of(ref));
  }

  public static void set(long block, int space) {
    Memory.storeByte(entry(block), (byte) space);
  }

  /** Sets the bytes of all the blocks of a segment-sized, segment-aligned group. */
  public static void setSegment(long segment, int space) {
    Memory.fill(entry(segment), Geometry.SEGMENT_BLOCKS, (byte) space);
  }

  private static long entry(long ref) {
    return Geometry.SPACES + (Refs.address(ref) >>> Geometry.BLOCK_SHIFT);
  }
}
