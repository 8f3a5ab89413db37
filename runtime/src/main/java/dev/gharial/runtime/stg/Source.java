package dev.gharial.runtime.stg;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/** A program's text, with its line ends made uniform. */
public final class Source {
  public static final int MAX_BYTES = 1 << 20;

  private static final String BYTE_ORDER_MARK = "\uFEFF";

  final String name;
  final String text;

  private Source(String name, String text) {
    this.name = name;
    this.text = text;
  }

  public static Source of(String name, String text) {
    requireShort(name, text.length());
    String unmarked = text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
    return new Source(name, unmarked.replace("\r\n", "\n").replace('\r', '\n'));
  }

  /** Reads UTF-8, or UTF-16 if a byte-order mark or a zero in the first character says so. */
  public static Source decode(String name, byte[] bytes) {
    requireShort(name, bytes.length);
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true);
    Source source = of(name, text.flip().toString());
    if (result.isError()) {
      int line = 1 + (int) source.text.chars().filter(c -> c == '\n').count();
      int column = source.text.length() - source.text.lastIndexOf('\n');
      throw new CompileException(
          new Position(name, line, column), "this is not " + charset + "; save the file as UTF-8");
    }
    return source;
  }

  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    int first = Byte.toUnsignedInt(bytes[0]);
    int second = Byte.toUnsignedInt(bytes[1]);
    if ((first == 0xfe && second == 0xff) || first == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return (first == 0xff && second == 0xfe) || second == 0
        ? StandardCharsets.UTF_16LE
        : StandardCharsets.UTF_8;
  }

  private static void requireShort(String name, int length) {
    if (length > MAX_BYTES) {
      throw new CompileException(new Position(name, 1, 1), "a program may be at most 1 MiB");
    }
  }
}
