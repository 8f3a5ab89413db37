package dev.gharial.runtime.eventlog;

import java.nio.ByteBuffer;

/**
 * Encodes text without allocating, which the JDK's encoders cannot do for a string. Half a
 * surrogate pair becomes U+FFFD, since readers refuse a whole log for one malformed string.
 */
final class Utf8 {
  private static final int REPLACEMENT = 0xfffd;

  private Utf8() {}

  /** The length in bytes of as many whole characters as fit in {@code mostBytes}. */
  static int length(String text, int mostBytes) {
    int bytes = 0;
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      int next = bytes + width(text.codePointAt(i));
      if (next > mostBytes) {
        break;
      }
      bytes = next;
    }
    return bytes;
  }

  /** Writes the start of a text. {@code bytes} is a result of {@link #length}. */
  static void put(ByteBuffer out, String text, int bytes) {
    int end = out.position() + bytes;
    for (int i = 0; out.position() < end; i = text.offsetByCodePoints(i, 1)) {
      int code = text.codePointAt(i);
      boolean isHalf = code >= Character.MIN_SURROGATE && code <= Character.MAX_SURROGATE;
      put(out, isHalf ? REPLACEMENT : code);
    }
  }

  private static void put(ByteBuffer out, int code) {
    int width = width(code);
    int leadingOnes = width == 1 ? 0 : 0xff00 >> width;
    out.put((byte) (leadingOnes | (code >> (6 * (width - 1)))));
    for (int shift = 6 * (width - 2); shift >= 0; shift -= 6) {
      out.put((byte) (0x80 | ((code >> shift) & 0x3f)));
    }
  }

  private static int width(int code) {
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  }
}
