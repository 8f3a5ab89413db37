package dev.gharial.kernels.layout;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.memory.Memory;
import java.util.Objects;
import java.util.function.LongConsumer;

/**
 * The one description of each closure type: its size and its pointer slots. Evacuation, marking and
 * checking all come here for any object whose header is {@link Header#COMPLEX}.
 */
public final class Closures {
  /** Each has a bit for the code of each type with that layout. */
  private static final long BYTE_ARRAYS = typesWith(ClosureType.Layout.BYTES);

  private static final long CARDED_ARRAYS = typesWith(ClosureType.Layout.CARDED_ARRAY);
  private static final long PLAIN_ARRAYS = typesWith(ClosureType.Layout.PLAIN_ARRAY);

  private Closures() {}

  public static long sizeBytes(long address, long header) {
    if ((header & Header.COMPLEX) == 0) {
      return (long) Header.words(header) * WORD_BYTES;
    }
    return switch (Header.type(header).layout()) {
      case POINTERS_FIRST, SMALL_BITMAP, LARGE_BITMAP ->
          (long) InfoTables.sizeWords(Header.info(header)) * WORD_BYTES;
      case BYTES -> ByteArrays.sizeBytes(address, header);
      case CARDED_ARRAY -> PointerArrays.cardedBytes(PointerArrays.capacity(address));
      case PLAIN_ARRAY -> PointerArrays.plainBytes(PointerArrays.length(address));
      case STACK -> Stacks.sizeBytes(address);
      case FROZEN_STACK -> Stacks.FROZEN_FIELD_BYTES + Stacks.frozenFrameBytes(address);
    };
  }

  /** The size of an object, less what an array with cards has lost by shrinking. */
  public static long neededBytes(long address) {
    long header = Memory.load(address);
    return PointerArrays.hasCards(header)
        ? PointerArrays.cardedBytes(PointerArrays.length(address))
        : sizeBytes(address, header);
  }

  /**
   * The size of an array of any kind in the collected heap, or 0 for another object. It loads
   * nothing, for the hot loops. It is in small pieces because C2 inlines no longer method on a path
   * that is seldom taken, and one call costs the whole loop its registers.
   *
   * @param length the word after the header
   */
  public static long arrayBytes(long header, long length) {
    return (header & Header.FIXED) != 0 ? 0 : collectedArrayBytes(header, length);
  }

  private static long collectedArrayBytes(long header, long length) {
    return isAmong(header, BYTE_ARRAYS)
        ? byteArrayBytes(header, length)
        : pointerArrayBytes(header, length);
  }

  private static long byteArrayBytes(long header, long length) {
    return Header.offset(header) + Memory.alignUp(length, WORD_BYTES);
  }

  private static long pointerArrayBytes(long header, long length) {
    return isAmong(header, PLAIN_ARRAYS)
        ? PointerArrays.plainBytes((int) length)
        : cardedArrayBytes(header, length);
  }

  private static long cardedArrayBytes(long header, long length) {
    return isAmong(header, CARDED_ARRAYS)
        ? PointerArrays.cardedBytes((int) (length >>> Integer.SIZE))
        : 0;
  }

  /** The size of such an array's pointers, which follow its length. */
  public static long arrayPointerBytes(long header, long length) {
    return isAmong(header, BYTE_ARRAYS) ? 0 : (long) (int) length * WORD_BYTES;
  }

  private static boolean isAmong(long header, long types) {
    return (types >>> Header.typeCode(header) & 1) != 0;
  }

  private static long typesWith(ClosureType.Layout layout) {
    long types = 0;
    Objects.checkIndex(ClosureType.values().length - 1, Long.SIZE);
    for (ClosureType type : ClosureType.values()) {
      types |= type.layout() == layout ? 1L << type.ordinal() : 0;
    }
    return types;
  }

  public static void forEachPointer(long address, long header, SlotVisitor visitor) {
    long payload = address + WORD_BYTES;
    if ((header & Header.COMPLEX) == 0) {
      visitor.visit(payload, payload + (long) Header.pointers(header) * WORD_BYTES);
      return;
    }
    long info = Header.info(header);
    switch (Header.type(header).layout()) {
      case POINTERS_FIRST -> visitor.visit(payload, payload + InfoTables.layout(info) * WORD_BYTES);
      case SMALL_BITMAP -> forEachBit(payload, InfoTables.layout(info), visitor);
      case LARGE_BITMAP ->
          forEachInBitmap(payload, InfoTables.layout(info), InfoTables.fields(info), visitor);
      case STACK -> Stacks.forEachPointer(address, visitor);
      case FROZEN_STACK -> Stacks.forEachFrozenPointer(address, visitor);
      case BYTES -> {}
      case CARDED_ARRAY, PLAIN_ARRAY ->
          visitor.visit(
              PointerArrays.slot(address, 0),
              PointerArrays.slot(address, PointerArrays.length(address)));
    }
  }

  /** Shows each pointer slot of an object, for code that need not be fast. */
  public static void forEachSlot(long ref, LongConsumer action) {
    long address = Refs.address(ref);
    forEachPointer(
        address,
        Memory.load(address),
        (first, end) -> {
          for (long slot = first; slot < end; slot += WORD_BYTES) {
            action.accept(slot);
          }
        });
  }

  /** The tag of every reference to an object with this header. */
  public static int tag(long header) {
    ClosureType type = Header.type(header);
    return type.isConstructor() || type == ClosureType.FUNCTION
        ? Refs.tagOfConstructor(InfoTables.number(Header.info(header)))
        : 0;
  }

  /** Whether a field of a fixed-size object holds a pointer. */
  public static boolean isPointerField(long header, int field) {
    long layout = InfoTables.layout(Header.info(header));
    return switch (Header.type(header).layout()) {
      case POINTERS_FIRST -> field < layout;
      case SMALL_BITMAP -> (layout >>> field & 1) != 0;
      case LARGE_BITMAP ->
          (Memory.load(layout + (long) (field / Long.SIZE) * WORD_BYTES) >>> field & 1) != 0;
      default -> throw new IllegalArgumentException(Header.type(header) + " has no fixed fields");
    };
  }

  static void forEachInBitmap(long payload, long bitmap, int words, SlotVisitor visitor) {
    long bitmapBytes = (long) Math.ceilDiv(words, Long.SIZE) * WORD_BYTES;
    for (long offset = 0; offset < bitmapBytes; offset += WORD_BYTES) {
      forEachBit(payload + offset * Long.SIZE, Memory.load(bitmap + offset), visitor);
    }
  }

  private static void forEachBit(long payload, long bitmap, SlotVisitor visitor) {
    long bits = bitmap;
    while (bits != 0) {
      // Adding the lowest bit carries through the lowest run of ones.
      long carried = bits + Long.lowestOneBit(bits);
      visitor.visit(
          payload + (long) Long.numberOfTrailingZeros(bits) * WORD_BYTES,
          payload + (long) Long.numberOfTrailingZeros(carried) * WORD_BYTES);
      bits &= carried;
    }
  }
}
