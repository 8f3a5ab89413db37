package dev.gharial.runtime.compact;

/**
 * The file format of a saved region, which {@code docs/formats.md} describes. It holds no address
 * and no header, so it does not depend on the process or on the heap's layout.
 */
final class RegionFormat {
  /** The bytes {@code GHARIALC}. */
  static final long MAGIC = 0x4748_4152_4941_4c43L;

  static final int VERSION = 1;

  static final int MAX_SHAPES = 1 << 16;
  static final int MAX_NAME_BYTES = 1 << 16;

  /** An object's first number is one of these, or the index of its shape. */
  static final int BYTES = -1;

  static final int ARRAY = -2;
  static final int SMALL_ARRAY = -3;

  /** The magic number and the version. */
  static final int PREAMBLE_BYTES = Long.BYTES + Integer.BYTES;

  /** The length of the file, and the checksum of all that comes before the checksum. */
  static final int TRAILER_BYTES = Long.BYTES + Integer.BYTES;

  private RegionFormat() {}
}
