package dev.gharial.runtime;

import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.objects.Constructors;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The name and layout of a constructor: an object with a fixed number of one-word fields, each a
 * pointer or a plain word. Shapes belong to the process, so one may be a constant that is used with
 * any heap. Equal declarations give the same shape.
 *
 * <p>Shapes are never freed. They share 16 MiB of tables, enough for about 700,000 small ones. Once
 * those are full, declaring a new one throws {@link IllegalStateException}, as does loading a
 * region that has one.
 */
public final class Shape {

  private static final Map<Long, Shape> BY_INFO = new ConcurrentHashMap<>();

  final long header;
  final long bytes;
  final int fields;
  final int tag;
  private final String name;
  private final String layout;
  private final int number;

  private Shape(String name, String layout, int number) {
    this.name = name;
    this.layout = layout;
    this.number = number;
    fields = layout.length();
    header = Constructors.header(name, layout, number);
    bytes = (long) InfoTables.sizeWords(Header.info(header)) * Memory.WORD_BYTES;
    tag = Refs.tagOfConstructor(number);
  }

  /**
   * Declares a shape whose fields are some pointers and then some words, 65,536 at most in all.
   * This is the layout that the collectors are fastest on.
   */
  public static Shape of(String name, int pointers, int words) {
    if (pointers < 0 || words < 0 || (long) pointers + words > InfoTables.MAX_FIELDS) {
      throw badSize(name);
    }
    return declare(name, "p".repeat(pointers) + "w".repeat(words), 0);
  }

  /**
   * Declares a shape with pointers and words in any order.
   *
   * @param layout a letter for each field: {@code p} for a pointer, {@code w} for a word
   */
  public static Shape of(String name, String layout) {
    if (layout.length() > InfoTables.MAX_FIELDS) {
      throw badSize(name);
    }
    if (!layout.chars().allMatch(letter -> letter == 'p' || letter == 'w')) {
      throw new IllegalArgumentException("the layout of " + name + " may hold only 'p' and 'w'");
    }
    return declare(name, layout, 0);
  }

  private static IllegalArgumentException badSize(String name) {
    return new IllegalArgumentException(
        name + " must have from 0 to " + InfoTables.MAX_FIELDS + " fields");
  }

  /**
   * This shape as alternative {@code number} of a sum type, counting from 0. {@link Mutator#number}
   * reads numbers up to 5 from the reference itself, without a load.
   */
  public Shape numbered(int number) {
    if (number < 0) {
      throw new IllegalArgumentException("the number of " + name + " cannot be " + number);
    }
    return declare(name, layout, number);
  }

  private static Shape declare(String name, String layout, int number) {
    Shape shape = new Shape(Objects.requireNonNull(name), layout, number);
    return BY_INFO.computeIfAbsent(Header.info(shape.header), ignored -> shape);
  }

  static @Nullable Shape withHeader(long header) {
    return BY_INFO.get(Header.info(header));
  }

  /** The name that it was declared with. */
  public String name() {
    return name;
  }

  /** Its place among the alternatives of its type; 0 unless {@link #numbered}. */
  public int number() {
    return number;
  }

  /** How many fields it has, of both kinds. */
  public int fields() {
    return fields;
  }

  /** Whether a field is a pointer. */
  public boolean isPointer(int field) {
    return layout.charAt(field) == 'p';
  }

  @Override
  public String toString() {
    return name + "(" + layout + ")";
  }
}
