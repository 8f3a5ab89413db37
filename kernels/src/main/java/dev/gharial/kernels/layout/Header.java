package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;

/**
 * An object's first word. It leads to the info table, and repeats enough of it that the collectors
 * never load the table of a small pointers-first object.
 *
 * <pre>
 *  63        32 31     24 23       16 15     8 7      0
 * | info table |  words  | pointers  |  type  | flags  |
 * </pre>
 *
 * <p>Once the object has been copied, the word is the copy's address with {@link #FORWARDED} set.
 */
public final class Header {
  public static final int FORWARDED = 1;

  /** The object is in a remembered set. */
  public static final int DIRTY = 2;

  /** {@code words} and {@code pointers} do not tell the whole story: ask {@link Closures}. */
  public static final int COMPLEX = 4;

  /** The object is static or in a compact region, so it cannot be made to point just anywhere. */
  public static final int FIXED = 8;

  /** A weak pointer waits for the copying collection under way to reach the object. */
  public static final int WATCHED = 16;

  /** The most words, header included, of an object that is not {@link #COMPLEX}. */
  public static final int MAX_SIMPLE_WORDS = 255;

  /** Keeps the offset of any word in such an object. */
  public static final long OFFSET_MASK = MAX_SIMPLE_WORDS * Memory.WORD_BYTES;

  private static final int WORD_SHIFT = 3;
  private static final int TYPE_SHIFT = 8;
  private static final int POINTERS_SHIFT = 16;
  private static final int WORDS_SHIFT = 24;
  private static final int INFO_SHIFT = 32;

  private Header() {}

  static long complex(long info, ClosureType type) {
    return info << INFO_SHIFT | (long) type.ordinal() << TYPE_SHIFT | COMPLEX;
  }

  static long simple(long info, ClosureType type, int pointers, int words) {
    return complex(info, type) & ~COMPLEX
        | (long) pointers << POINTERS_SHIFT
        | (long) words << WORDS_SHIFT;
  }

  /** A complex header has no counts, and a byte array keeps the offset of its bytes there. */
  static long withOffset(long header, int offset) {
    return header | (long) offset << POINTERS_SHIFT;
  }

  static int offset(long header) {
    return (int) header >>> POINTERS_SHIFT;
  }

  public static long info(long header) {
    return header >>> INFO_SHIFT;
  }

  public static int typeCode(long header) {
    return (int) header >>> TYPE_SHIFT & 0xff;
  }

  public static ClosureType type(long header) {
    return ClosureType.of(typeCode(header));
  }

  public static boolean is(long header, ClosureType type) {
    return typeCode(header) == type.ordinal();
  }

  public static int pointers(long header) {
    return (int) header >>> POINTERS_SHIFT & 0xff;
  }

  public static int words(long header) {
    return (int) header >>> WORDS_SHIFT;
  }

  /** The size of a simple object. */
  public static long bytes(long header) {
    return header >>> WORDS_SHIFT - WORD_SHIFT & OFFSET_MASK;
  }

  /** The size of a simple object's pointers, which is the offset of the last. */
  public static long pointerBytes(long header) {
    return header >>> POINTERS_SHIFT - WORD_SHIFT & OFFSET_MASK;
  }

  /** Writes the flags alone, so that a racing change to the rest of the header is not undone. */
  public static void storeFlags(long address, long header) {
    Memory.storeByte(address, (byte) header);
  }
}
