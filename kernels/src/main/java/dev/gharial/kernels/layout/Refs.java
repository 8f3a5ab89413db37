package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * References: an object's address with a tag in the low three bits. Constructors 0 to 5 have the
 * tags 1 to 6, later ones have 7, functions have their arity up to 7, and other objects have 0. A
 * tag never changes.
 */
public final class Refs {
  public static final long NULL = 0;

  /** Fills a slot of a table that is not in use. To the collectors it is like null. */
  public static final long VACANT = 8;

  public static final int TAG_MASK = 7;

  private Refs() {}

  public static long address(long ref) {
    return ref & Memory.ADDRESS_MASK;
  }

  public static int tag(long ref) {
    return (int) ref & TAG_MASK;
  }

  public static int tagOfConstructor(int number) {
    return Math.min(number, TAG_MASK - 1) + 1;
  }

  /** The address of a word of the payload, which follows the header. */
  public static long field(long ref, int index) {
    return address(ref) + Memory.WORD_BYTES + (long) index * Memory.WORD_BYTES;
  }
}
