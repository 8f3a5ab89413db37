package dev.gharial.kernels.layout;

import dev.gharial.kernels.memory.Memory;
import java.lang.invoke.VarHandle;

/**
 * The layout of pointer arrays: {@code | header | length, capacity | elements | cards |}.
 *
 * <p>A card is a byte that says whether its eight elements, one cache line's worth, are in the
 * remembered set. Small arrays have no cards and are remembered whole, unless they are long: those
 * differ from other arrays only by their info table. Shrinking lowers the length; the capacity
 * keeps the cards where they were.
 *
 * <p>A <em>slice</em> is a negative word that names an array and one of its cards. Work lists and
 * remembered sets hold slices beside plain addresses.
 */
public final class PointerArrays {
  public static final long ARRAY = InfoTables.variableSized("Array", ClosureType.ARRAY);
  public static final long FROZEN_ARRAY =
      InfoTables.variableSized("FrozenArray", ClosureType.FROZEN_ARRAY);
  public static final long SMALL_ARRAY =
      InfoTables.variableSized("SmallArray", ClosureType.SMALL_ARRAY);
  public static final long FROZEN_SMALL_ARRAY =
      InfoTables.variableSized("FrozenSmallArray", ClosureType.FROZEN_SMALL_ARRAY);

  private static final long CARDED_SMALL_ARRAY =
      InfoTables.variableSized("SmallArray", ClosureType.ARRAY);
  private static final long FROZEN_CARDED_SMALL_ARRAY =
      InfoTables.variableSized("FrozenSmallArray", ClosureType.FROZEN_ARRAY);

  /** The most elements of a new small array that has no cards. */
  public static final int MAX_PLAIN_LENGTH = 4096;

  public static final int CARD_SHIFT = 3;
  public static final int CARD_ELEMENTS = 1 << CARD_SHIFT;

  /** How many cards' worth of a long array a collector traces at a time. */
  public static final int CHUNK_CARDS = 16;

  private static final int LENGTH = 8;
  private static final int CAPACITY = 12;
  private static final int ELEMENTS = 16;
  private static final int SLICE_CARD_SHIFT = Memory.ADDRESS_BITS - 3;

  private PointerArrays() {}

  public static long plainBytes(int length) {
    return ELEMENTS + (long) length * Memory.WORD_BYTES;
  }

  public static long cardedBytes(int capacity) {
    return plainBytes(capacity) + Memory.alignUp(cards(capacity), Memory.WORD_BYTES);
  }

  /** The size of a new array with this header. */
  public static long sizeBytes(long header, int length) {
    return hasCards(header) ? cardedBytes(length) : plainBytes(length);
  }

  /** Writes a whole array, with clean cards. */
  public static void initialize(long address, long header, int length, long element) {
    Memory.store(address, header);
    initializeLength(address, length);
    Memory.fillWords(address + ELEMENTS, (long) length * Memory.WORD_BYTES, element);
    Memory.fillWords(slot(address, length), sizeBytes(header, length) - plainBytes(length), 0);
  }

  /** Sets the length, and the capacity to match. */
  public static void initializeLength(long address, int length) {
    Memory.store(address + LENGTH, (long) length << Integer.SIZE | length);
  }

  /** Starts an array with cards and no elements yet, for {@link #extend} to lengthen. */
  public static void initializeEmpty(long address, long header, int capacity) {
    Memory.store(address, header);
    Memory.store(address + LENGTH, (long) capacity << Integer.SIZE);
  }

  /** Lengthens an array whose length is a whole number of cards, with nulls and clean cards. */
  public static void extend(long address, int length) {
    int before = length(address);
    Memory.fillWords(slot(address, before), (long) (length - before) * Memory.WORD_BYTES, 0);
    Memory.fill(card(address, cards(before)), cards(length) - cards(before), (byte) 0);
    // Pairs with the marker's acquire of the length, after which it must find the nulls.
    VarHandle.releaseFence();
    setLength(address, length);
  }

  /** The header for a new {@link #ARRAY} or {@link #SMALL_ARRAY} of this length. */
  public static long headerFor(long kind, int length) {
    return kind == SMALL_ARRAY && length > MAX_PLAIN_LENGTH ? CARDED_SMALL_ARRAY : kind;
  }

  /** The header, without flags, that an array has once it is frozen or thawed. */
  public static long withFrozen(long header, boolean frozen) {
    if (!hasCards(header)) {
      return frozen ? FROZEN_SMALL_ARRAY : SMALL_ARRAY;
    }
    if (isCardedSmall(header)) {
      return frozen ? FROZEN_CARDED_SMALL_ARRAY : CARDED_SMALL_ARRAY;
    }
    return frozen ? FROZEN_ARRAY : ARRAY;
  }

  /** The type that a program sees: a small array is one whether or not it has cards. */
  public static ClosureType apparentType(long header) {
    if (!isCardedSmall(header)) {
      return Header.type(header);
    }
    return Header.is(header, ClosureType.ARRAY)
        ? ClosureType.SMALL_ARRAY
        : ClosureType.FROZEN_SMALL_ARRAY;
  }

  private static boolean isCardedSmall(long header) {
    long info = Header.info(header);
    return info == Header.info(CARDED_SMALL_ARRAY)
        || info == Header.info(FROZEN_CARDED_SMALL_ARRAY);
  }

  public static boolean hasCards(long header) {
    return Header.is(header, ClosureType.ARRAY) || Header.is(header, ClosureType.FROZEN_ARRAY);
  }

  public static int length(long address) {
    return Memory.loadInt(address + LENGTH);
  }

  /** The length, for a concurrent marker. Pairs with the release in {@link #extend}. */
  public static int lengthAcquire(long address) {
    int length = length(address);
    VarHandle.acquireFence();
    return length;
  }

  public static void setLength(long address, int length) {
    Memory.storeInt(address + LENGTH, length);
  }

  public static int capacity(long address) {
    return Memory.loadInt(address + CAPACITY);
  }

  public static long slot(long address, long index) {
    return address + ELEMENTS + index * Memory.WORD_BYTES;
  }

  /** How many cards cover this many elements. */
  public static int cards(int length) {
    return (length + CARD_ELEMENTS - 1) >>> CARD_SHIFT;
  }

  /** Lowers the capacity of an array with cards to its length. No other thread may be using it. */
  public static void trimCapacity(long address) {
    int length = length(address);
    Memory.copy(card(address, 0), slot(address, length), cards(length));
    initializeLength(address, length);
  }

  /** The address of a card's byte. */
  public static long card(long address, int card) {
    return slot(address, capacity(address)) + card;
  }

  /** The first slot of a card, or the end of the elements if that comes first. */
  public static long cardStart(long address, int card, int length) {
    return slot(address, Math.min((long) card << CARD_SHIFT, length));
  }

  public static long slice(long address, int card) {
    return Long.MIN_VALUE | (long) card << SLICE_CARD_SHIFT | address >>> 3;
  }

  public static long sliceArray(long slice) {
    return (slice & (1L << SLICE_CARD_SHIFT) - 1) << 3;
  }

  public static int sliceCard(long slice) {
    return (int) ((slice & Long.MAX_VALUE) >>> SLICE_CARD_SHIFT);
  }

  /** The object that an entry names, whether it is an address or a slice. */
  public static long holder(long entry) {
    return entry < 0 ? sliceArray(entry) : entry;
  }
}
