package dev.gharial.lab.replay;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How to make an object like one of a graph's: an array, or else a constructor of the same name and
 * layout. A <em>slot</em> is a constructor's field, or the complement of an array's index.
 */
final class Form {
  private static final int NO_STAMP = -1;

  private final @Nullable Shape shape;
  private final ClosureType type;

  /** In bytes for a byte array, and in pointers for anything else. */
  private final long length;

  private final int[] fields;
  private final int stampField;

  private Form(@Nullable Shape shape, ClosureType type, long length) {
    this.shape = shape;
    this.type = type;
    this.length = length;
    if (shape == null) {
      fields = new int[0];
      stampField = type == ClosureType.BYTES && length >= Long.BYTES ? 0 : NO_STAMP;
    } else {
      fields = IntStream.range(0, shape.fields()).filter(shape::isPointer).toArray();
      stampField =
          IntStream.range(0, shape.fields())
              .filter(i -> !shape.isPointer(i))
              .max()
              .orElse(NO_STAMP);
    }
  }

  static Form ofArray(int length) {
    return new Form(null, ClosureType.ARRAY, length);
  }

  /** What, with its header, decides the form of an object that has this many pointers. */
  static long lengthOf(long address, long header, int pointers) {
    boolean bytes = Header.type(header).layout() == ClosureType.Layout.BYTES;
    return bytes ? ByteArrays.length(address) : pointers;
  }

  static Form of(Graph graph, long address, long length) {
    long header = Memory.load(address);
    long info = Header.info(header);
    return switch (Header.type(header).layout()) {
      case BYTES -> new Form(null, ClosureType.BYTES, length);
      case CARDED_ARRAY, PLAIN_ARRAY, STACK, FROZEN_STACK ->
          new Form(
              null,
              PointerArrays.hasCards(header) ? ClosureType.ARRAY : ClosureType.SMALL_ARRAY,
              length);
      case POINTERS_FIRST, SMALL_BITMAP, LARGE_BITMAP -> {
        StringBuilder layout = new StringBuilder();
        for (int field = 0; field < InfoTables.fields(info); field++) {
          layout.append(Closures.isPointerField(header, field) ? 'p' : 'w');
        }
        Shape shape = Shape.of(graph.typeName(address), layout.toString());
        yield new Form(shape.numbered(InfoTables.number(info)), ClosureType.CONSTRUCTOR, length);
      }
    };
  }

  long allocate(Mutator mutator) {
    if (shape != null) {
      return mutator.allocate(shape);
    }
    if (type == ClosureType.BYTES) {
      return mutator.newBytes(length, (byte) 0);
    }
    return type == ClosureType.ARRAY
        ? mutator.newArray((int) length, Mutator.NULL)
        : mutator.newSmallArray((int) length, Mutator.NULL);
  }

  /** Whether it is about small enough for a nursery. */
  boolean isSmall() {
    long words = shape != null ? shape.fields() : length;
    return (type == ClosureType.BYTES ? length : words * Long.BYTES) <= Geometry.MAX_SMALL_BYTES;
  }

  int pointers() {
    return type == ClosureType.BYTES ? 0 : (int) length;
  }

  int slot(int pointer) {
    return shape == null ? ~pointer : fields[pointer];
  }

  /** Whether it has a word that is no pointer, in which to keep a stamp. */
  boolean hasStamp() {
    return stampField != NO_STAMP;
  }

  long stamp(Mutator mutator, long ref) {
    return shape == null ? mutator.getLong(ref, 0) : mutator.getWord(ref, stampField);
  }

  void setStamp(Mutator mutator, long ref, long stamp) {
    if (shape == null) {
      mutator.setLong(ref, 0, stamp);
    } else {
      mutator.setWord(ref, stampField, stamp);
    }
  }

  /** Whether an object in the heap has this form. */
  boolean describes(Mutator mutator, long ref) {
    return switch (mutator.kindOf(ref)) {
      case CONSTRUCTOR -> mutator.shapeOf(ref).equals(shape);
      case BYTES -> type == ClosureType.BYTES && mutator.byteLength(ref) == length;
      case ARRAY, SMALL_ARRAY -> type.isPointerArray() && mutator.length(ref) == length;
      default -> false;
    };
  }
}
