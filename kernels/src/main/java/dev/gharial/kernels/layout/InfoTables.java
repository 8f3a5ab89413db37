package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The info tables of the process, shared by all heaps and never freed. Each definition returns the
 * header that objects of that table start with.
 */
public final class InfoTables {
  /** The most words in the payload of a constructor. */
  public static final int MAX_FIELDS = 1 << 16;

  private static final int HEADER = 0;
  private static final int LAYOUT = 8;
  private static final int FIELDS = 16;
  private static final int NUMBER = 20;
  private static final int BYTES = 24;

  private static final Map<Long, String> NAMES = new ConcurrentHashMap<>();
  private static long next = Geometry.INFO_TABLES;

  private InfoTables() {}

  /** Defines a table for objects whose size is in the object itself. */
  static long variableSized(String name, ClosureType type) {
    long info = define(name, 0, 0, 0);
    return finish(info, Header.complex(info, type));
  }

  /** Defines a table whose payload is {@code pointers} pointers, then {@code words} other words. */
  public static long pointersFirst(
      String name, ClosureType type, int number, int pointers, int words) {
    long info = define(name, number, pointers + words, pointers);
    int size = sizeWords(info);
    return finish(
        info,
        size <= Header.MAX_SIMPLE_WORDS
            ? Header.simple(info, type, pointers, size)
            : Header.complex(info, type));
  }

  /** Defines a constructor, with the cheapest layout that describes its pointers. */
  public static long constructor(String name, int number, int fields, BitSet pointers) {
    int count = pointers.cardinality();
    if (count == pointers.length()) {
      return pointersFirst(name, ClosureType.CONSTRUCTOR, number, count, fields - count);
    }
    long[] bits = Arrays.copyOf(pointers.toLongArray(), Math.ceilDiv(fields, Long.SIZE));
    if (bits.length == 1) {
      long info = define(name, number, fields, bits[0]);
      return finish(info, Header.complex(info, ClosureType.SMALL_BITMAP_CONSTRUCTOR));
    }
    long bitmap = allocate((long) bits.length * Memory.WORD_BYTES);
    MemorySegment.copy(bits, 0, Memory.SEGMENT, ValueLayout.JAVA_LONG, bitmap, bits.length);
    long info = define(name, number, fields, bitmap);
    return finish(info, Header.complex(info, ClosureType.LARGE_BITMAP_CONSTRUCTOR));
  }

  private static long define(String name, int number, int fields, long layout) {
    long info = allocate(BYTES);
    Memory.store(info + LAYOUT, layout);
    Memory.storeInt(info + FIELDS, fields);
    Memory.storeInt(info + NUMBER, number);
    NAMES.put(info, name);
    return info;
  }

  private static long finish(long info, long header) {
    Memory.store(info + HEADER, header);
    return header;
  }

  private static synchronized long allocate(long bytes) {
    if (next + bytes > Geometry.INFO_TABLES_END) {
      throw new IllegalStateException("too many shapes: the 16 MiB of info tables are full");
    }
    next += bytes;
    return next - bytes;
  }

  /** Whether {@code header} leads to an info table and agrees with it. */
  public static boolean isValid(long header) {
    long info = Header.info(header);
    if ((header & Header.FORWARDED) != 0 || !NAMES.containsKey(info)) {
      return false;
    }
    long defined = header(info);
    return (header & Header.COMPLEX) != 0
        ? Header.typeCode(header) == Header.typeCode(defined)
        : (header & ~0xffL) == (defined & ~0xffL);
  }

  public static String name(long info) {
    return NAMES.getOrDefault(info, "?");
  }

  public static long header(long info) {
    return Memory.load(info + HEADER);
  }

  /** The count of pointers, the small bitmap, or the address of the large one. */
  public static long layout(long info) {
    return Memory.load(info + LAYOUT);
  }

  public static int fields(long info) {
    return Memory.loadInt(info + FIELDS);
  }

  /** A constructor's position among those of its type. */
  public static int number(long info) {
    return Memory.loadInt(info + NUMBER);
  }

  /** The size of a fixed-size object, header included. */
  public static int sizeWords(long info) {
    return 1 + Math.max(1, fields(info));
  }
}
