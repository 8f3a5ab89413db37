package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * Block descriptors, found from any address by a shift and an add. They lie in one table outside
 * the megablocks, so a group may span megablocks with no gaps. A group's fields are in the
 * descriptor of its first block.
 */
public final class Descriptors {
  private static final int BLOCKS = 0;
  private static final int FREE_BLOCKS = 4;
  private static final int NEXT = 8;
  private static final int PREVIOUS = 12;
  private static final int CURSOR = 16;
  private static final int SIZE_CLASS = 24;

  private static final int LIVE_CELLS = 28;

  // A large object has no cells.
  private static final int SHRUNK = LIVE_CELLS;

  // A segment has four blocks or more, and also uses the descriptors of its second and third.
  private static final int POPULAR = 40;
  private static final int NOTES = 48;
  private static final int CANDIDATE_SLOTS = 56;
  private static final int TURN = 60;
  private static final int PINNED = 72;
  private static final int OVERFLOWED = 76;

  private Descriptors() {}

  private static long of(long address) {
    return Geometry.DESCRIPTORS
        + (Geometry.blockOf(Refs.address(address)) >>> Geometry.DESCRIPTOR_SHIFT);
  }

  /** The length of an allocated group. */
  public static int blocks(long group) {
    return Memory.loadInt(of(group) + BLOCKS);
  }

  public static void setBlocks(long group, int blocks) {
    Memory.storeInt(of(group) + BLOCKS, blocks);
  }

  /** The length of the free group that this block begins or ends; 0 for any other block. */
  public static int freeBlocks(long block) {
    return Memory.loadInt(of(block) + FREE_BLOCKS);
  }

  public static void setFreeBlocks(long block, int blocks) {
    Memory.storeInt(of(block) + FREE_BLOCKS, blocks);
  }

  /** The next group of the list that this one is in, or 0. */
  public static long next(long group) {
    return (long) Memory.loadInt(of(group) + NEXT) << Geometry.BLOCK_SHIFT;
  }

  public static void setNext(long group, long next) {
    Memory.storeInt(of(group) + NEXT, (int) (next >>> Geometry.BLOCK_SHIFT));
  }

  public static long previous(long group) {
    return (long) Memory.loadInt(of(group) + PREVIOUS) << Geometry.BLOCK_SHIFT;
  }

  public static void setPrevious(long group, long previous) {
    Memory.storeInt(of(group) + PREVIOUS, (int) (previous >>> Geometry.BLOCK_SHIFT));
  }

  /** The first block of a large object, from any address in it that {@link #setHeads} has seen. */
  public static long head(long address) {
    return previous(address);
  }

  /** Points each block of an allocated group at the first. */
  public static void setHeads(long group) {
    long end = group + blocks(group) * Geometry.BLOCK_BYTES;
    for (long block = group; block < end; block += Geometry.BLOCK_BYTES) {
      setPrevious(block, group);
    }
  }

  /** The address that allocation in the group has reached. */
  public static long cursor(long group) {
    return Memory.load(of(group) + CURSOR);
  }

  public static void setCursor(long group, long cursor) {
    Memory.store(of(group) + CURSOR, cursor);
  }

  public static int sizeClass(long segment) {
    return Memory.loadInt(of(segment) + SIZE_CLASS);
  }

  public static void setSizeClass(long segment, int sizeClass) {
    Memory.storeInt(of(segment) + SIZE_CLASS, sizeClass);
  }

  /** Whether a large array has shrunk by a block or more, and still has that block. */
  public static boolean isShrunk(long array) {
    return Memory.loadInt(of(array) + SHRUNK) != 0;
  }

  public static void setShrunk(long array, boolean shrunk) {
    Memory.storeInt(of(array) + SHRUNK, shrunk ? 1 : 0);
  }

  /** Whether a segment is for pinned arrays. */
  public static boolean isPinned(long segment) {
    return Memory.loadInt(of(segment) + PINNED) != 0;
  }

  public static void setPinned(long segment, boolean pinned) {
    Memory.storeInt(of(segment) + PINNED, pinned ? 1 : 0);
  }

  /** Whether a segment has marked cells that a full mark stack left unscanned. */
  public static boolean hasOverflowed(long segment) {
    return Memory.loadInt(of(segment) + OVERFLOWED) != 0;
  }

  public static void setOverflowed(long segment, boolean overflowed) {
    Memory.storeInt(of(segment) + OVERFLOWED, overflowed ? 1 : 0);
  }

  /** What the last sweep found in a segment that may be compacted. */
  public static int liveCells(long segment) {
    return Memory.loadInt(of(segment) + LIVE_CELLS);
  }

  public static void setLiveCells(long segment, int cells) {
    Memory.storeInt(of(segment) + LIVE_CELLS, cells);
  }

  /**
   * Whether an evacuation candidate has more {@link CandidateRememberedSet} than were kept, and so
   * must stay.
   */
  public static boolean isPopular(long segment) {
    return Memory.loadInt(of(segment) + POPULAR) != 0;
  }

  public static void setPopular(long segment, boolean popular) {
    Memory.storeInt(of(segment) + POPULAR, popular ? 1 : 0);
  }

  /** The head of the list of what points into an evacuation candidate, or 0. */
  public static long notes(long segment) {
    return Memory.load(of(segment) + NOTES);
  }

  public static void setNotes(long segment, long head) {
    Memory.store(of(segment) + NOTES, head);
  }

  public static int candidateSlots(long segment) {
    return Memory.loadInt(of(segment) + CANDIDATE_SLOTS);
  }

  public static void setCandidateSlots(long segment, int count) {
    Memory.storeInt(of(segment) + CANDIDATE_SLOTS, count);
  }

  /** An evacuation candidate's place in the order in which they go. */
  public static int turn(long segment) {
    return Memory.loadInt(of(segment) + TURN);
  }

  public static void setTurn(long segment, int turn) {
    Memory.storeInt(of(segment) + TURN, turn);
  }
}
