package dev.gharial.kernels.evacuate;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Descriptors;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.Padded;
import dev.gharial.kernels.memory.WordStack;

/**
 * The slots that refer to a condemned object, or to a level younger than their holder's.
 *
 * <p>An explicit stack, instead of a scan pointer, works the same for to-space and for the
 * scattered cells of the non-moving heap, needs no mark on promoted objects, and copies depth
 * first, which leaves children near their parents. An entry is a {@link PointerArrays slice} for
 * the rest of an array, or:
 *
 * <pre>
 *  57          52 51              38 37      0
 * | holder level | offset in holder |  slot   |
 * </pre>
 *
 * <p>Bit 58 is set if the referent is not to be promoted eagerly. The offset is 0 if the holder is
 * a large object, which its block descriptors lead to.
 *
 * <p>A slot is a word of stack for a word of heap. So once the stack is deep, a copy waits as one
 * word, and its slots are added when the stack has run dry.
 */
final class PendingSlots extends Padded {
  private static final int OFFSET_SHIFT = Memory.ADDRESS_BITS;
  private static final int LEVEL_SHIFT = 52;
  private static final int OFFSET_MASK = (1 << LEVEL_SHIFT - OFFSET_SHIFT) - 1;

  private static final int PATIENT_SHIFT = 58;

  final WordStack stack;
  private final WordStack waitingCopies;
  int mostChunks = Integer.MAX_VALUE;
  private final SlotVisitor addRun = this::addRun;
  private long holder;
  private int holderLevel;
  private long holderFlags;

  PendingSlots(ChunkSource chunks) {
    stack = new WordStack(chunks);
    waitingCopies = new WordStack(chunks);
  }

  /** The entry of a small holder's header, to step on from. */
  static long origin(long holder, int level) {
    return holder | (long) level << LEVEL_SHIFT;
  }

  /** The entry of the slot at an offset in a small holder. */
  static long at(long origin, long offset) {
    return origin + offset + (offset << OFFSET_SHIFT);
  }

  static long slot(long entry) {
    return Refs.address(entry);
  }

  static int level(long entry) {
    return (int) (entry >>> LEVEL_SHIFT) & Spaces.NULL_LEVEL;
  }

  /** Whether two entries have holders at one level, which promote their referents alike. */
  static boolean areAlike(long entry, long other) {
    return (entry ^ other) >>> LEVEL_SHIFT == 0;
  }

  /** Whether an entry is a slot of a holder at this level, which promotes eagerly. */
  static boolean isEagerAt(long entry, int level) {
    return entry >>> LEVEL_SHIFT == level;
  }

  /** The level that eager promotion would raise an entry's referent to. */
  static int floor(long entry) {
    return level(entry) & ((int) (entry >>> PATIENT_SHIFT) & 1) - 1;
  }

  static long holder(long entry) {
    long offset = entry >>> OFFSET_SHIFT & OFFSET_MASK;
    return offset != 0 ? slot(entry) - offset : Descriptors.head(slot(entry));
  }

  boolean isDeep() {
    return stack.chunks() > mostChunks;
  }

  /** As {@link #addObject}, now or later. */
  void addCopy(long copy, long header, int level) {
    if (isDeep() && ((header & Header.COMPLEX) != 0 || Header.pointers(header) > 1)) {
      waitingCopies.push(copy);
    } else {
      addObject(copy, header, level);
    }
  }

  /** Adds the slots of a copy that has waited, and returns whether there was one. */
  boolean addWaitingCopy() {
    long copy = waitingCopies.pop();
    if (copy != 0) {
      addObject(copy, Memory.load(copy), Spaces.level(copy));
    }
    return copy != 0;
  }

  /** Adds the slots of an object whose dirty flag is clear. */
  void addObject(long object, long header, int level) {
    if (PointerArrays.hasCards(header)) {
      stack.push(PointerArrays.slice(object, 0));
    } else {
      holder = object;
      holderLevel = level;
      holderFlags = Header.type(header).isFickle() ? 1L << PATIENT_SHIFT : 0;
      Closures.forEachPointer(object, header, addRun);
    }
  }

  /** Adds the slots of the chunk of an array that a slice begins, after a slice for the rest. */
  void addChunk(long slice) {
    long array = PointerArrays.sliceArray(slice);
    int first = PointerArrays.sliceCard(slice);
    int cards = PointerArrays.cards(PointerArrays.length(array));
    int end = Math.min(first + PointerArrays.CHUNK_CARDS, cards);
    if (end < cards) {
      stack.push(PointerArrays.slice(array, end));
    }
    addCards(array, first, end, Spaces.level(array));
  }

  /** Cleans cards, and adds their slots. */
  void addCards(long array, int firstCard, int endCard, int level) {
    for (int card = firstCard; card != endCard; card++) {
      Memory.storeByte(PointerArrays.card(array, card), (byte) 0);
    }
    int length = PointerArrays.length(array);
    add(
        array,
        level,
        0,
        PointerArrays.cardStart(array, firstCard, length),
        PointerArrays.cardStart(array, endCard, length));
  }

  private void addRun(long first, long end) {
    add(holder, holderLevel, holderFlags, first, end);
  }

  void add(long object, int level, long flags, long first, long end) {
    int settled = Spaces.ofLevel(level);
    for (long slot = first; slot != end; slot += Memory.WORD_BYTES) {
      if (Spaces.of(Memory.load(Refs.address(slot))) < settled) {
        // A frame's reference table lies outside its stack, but is static and is never remembered.
        long offset = slot - object;
        boolean near = offset > 0 && offset <= OFFSET_MASK;
        stack.push(origin(slot, level) | flags | (near ? offset << OFFSET_SHIFT : 0));
      }
    }
  }
}
