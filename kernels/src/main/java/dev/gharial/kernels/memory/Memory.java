package dev.gharial.kernels.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * The one segment that holds every heap and side table of the process. An address is an offset into
 * it, so a wild reference throws instead of crashing the JVM.
 *
 * <h2>Note: the inlining budget</h2>
 *
 * <p>The segment is a constant, which lets C2 reduce an access to one compare and one move. But
 * each access costs about 600 nodes while C2 parses it, and inlining stops at 18,000: a compiled
 * method holds 30 accesses, those of its inlined callees included, and the rest become calls. Hot
 * loops therefore stay under 25, and keep small fixed tables in Java arrays.
 *
 * <h2>Note: masked addresses</h2>
 *
 * <p>C2 drops the bounds check, and the spills that go with its trap, when it can see that an
 * offset is in range. So the reservation is a power of two with some slack after it, and hot code
 * masks an address once with {@link #ADDRESS_MASK}; every access at a small distance from it is
 * then free.
 *
 * <h2>Note: nearby words</h2>
 *
 * <p>C2 folds the constant base into the offset of each access, and so builds every address from a
 * 64-bit constant of its own, in four instructions. The accessors that take a reference and a short
 * offset put the base in with an exclusive or, which C2 cannot regroup. Accesses to one object then
 * share an address, and each is one instruction. They mask both arguments, so any values are safe.
 *
 * <h2>Note: calls and cold paths</h2>
 *
 * <p>No register survives a call, even on a cold path, so the hot loops keep their fast paths free
 * of calls and leave the loop for anything rare. On a path that is seldom taken, C2 inlines only
 * methods of up to 35 bytes of byte code. A benchmark takes fewer branches than a real heap, so
 * look for "NodeCountInliningCutoff" in the {@code -XX:+LogCompilation} of a whole program too.
 *
 * <h2>Note: loads behind stores</h2>
 *
 * <p>Where speculative store bypass is off, a load waits for the addresses of the stores before it.
 * A chain of loads that ends in a store's address then costs its whole latency, and nothing
 * overlaps a miss but a prefetch.
 */
public final class Memory {
  /** The size of a word and of a reference. */
  public static final int WORD_BYTES = 8;

  /** Every address fits in this many bits. */
  public static final int ADDRESS_BITS = 38;

  /** What {@link #keepBit} takes at a time. */
  public static final int STRIP_BYTES = 2048;

  /** The whole reservation. */
  public static final MemorySegment SEGMENT = Reservation.make();

  /** The size of the reservation without its slack. */
  public static final long BYTES = Long.highestOneBit(SEGMENT.byteSize());

  /** Keeps the bits of a word-aligned address. */
  public static final long ADDRESS_MASK = BYTES - WORD_BYTES;

  /** What to add to an address to get the machine's address. */
  public static final long BASE = SEGMENT.address();

  private static final long SHORT_OFFSET_MASK = 511 * WORD_BYTES;

  private static final long LOW_BITS = 0x0101_0101_0101_0101L;
  private static final long EVEN_BYTES = 0x00ff_00ff_00ff_00ffL;

  private static final boolean ALIGNED = BASE % BYTES == 0;

  /**
   * Only {@link #place} and an offset within the slack index it, so no access leaves the
   * reservation.
   */
  private static final MemorySegment NEARBY =
      ALIGNED ? MemorySegment.NULL.reinterpret(Long.MAX_VALUE) : SEGMENT;

  private static final VarHandle LONG = handle(ValueLayout.JAVA_LONG_UNALIGNED);
  private static final VarHandle INT = handle(ValueLayout.JAVA_INT_UNALIGNED);
  private static final VarHandle BYTE = handle(ValueLayout.JAVA_BYTE);
  private static final VarHandle ATOMIC = handle(ValueLayout.JAVA_LONG);

  private Memory() {}

  private static VarHandle handle(ValueLayout layout) {
    return layout.varHandle().withInvokeExactBehavior();
  }

  public static long load(long address) {
    return (long) LONG.get(SEGMENT, address);
  }

  public static void store(long address, long value) {
    LONG.set(SEGMENT, address, value);
  }

  /** Loads a word near a reference, or near any word taken as one. See the note on nearby words. */
  public static long load(long ref, long offset) {
    return (long) LONG.get(NEARBY, place(ref) + (offset & SHORT_OFFSET_MASK));
  }

  public static void store(long ref, long offset, long value) {
    LONG.set(NEARBY, place(ref) + (offset & SHORT_OFFSET_MASK), value);
  }

  private static long place(long ref) {
    return ALIGNED ? ref & ADDRESS_MASK ^ BASE : ref & ADDRESS_MASK;
  }

  public static int loadInt(long address) {
    return (int) INT.get(SEGMENT, address);
  }

  public static void storeInt(long address, int value) {
    INT.set(SEGMENT, address, value);
  }

  public static byte loadByte(long address) {
    return (byte) BYTE.get(SEGMENT, address);
  }

  public static void storeByte(long address, byte value) {
    BYTE.set(SEGMENT, address, value);
  }

  /** A load that pairs with {@link #storeRelease} and the atomic updates. */
  public static long loadAcquire(long address) {
    long value = load(address);
    VarHandle.acquireFence();
    return value;
  }

  /** As {@link #loadAcquire(long)}, for a word near a reference. */
  public static long loadAcquire(long ref, long offset) {
    long value = load(ref, offset);
    VarHandle.acquireFence();
    return value;
  }

  /** A store that publishes every earlier one to a thread that uses {@link #loadAcquire(long)}. */
  public static void storeRelease(long address, long value) {
    VarHandle.releaseFence();
    store(address, value);
  }

  /** Stores {@code value} if the word is {@code expected}, and returns what the word was. */
  public static long compareAndExchange(long address, long expected, long value) {
    return (long) ATOMIC.compareAndExchange(SEGMENT, address, expected, value);
  }

  /** Copies bytes; the ranges may overlap. */
  public static void copy(long from, long to, long bytes) {
    MemorySegment.copy(SEGMENT, from, SEGMENT, to, bytes);
  }

  /** Copies whole words, fewer than 512, between ranges that do not overlap. */
  public static void copyWords(long from, long to, long bytes) {
    for (long offset = 0; offset != bytes; offset = offset + WORD_BYTES & SHORT_OFFSET_MASK) {
      store(to, offset, load(from, offset));
    }
  }

  /**
   * Keeps one bit of each byte in {@link #STRIP_BYTES}, and counts those that are set. C2 turns the
   * loop into vectors, which it does only where it has no bounds to check and no constant base to
   * fold, and does best with a constant length. It adds bytes, since few processors can count the
   * bits of a vector.
   */
  public static int keepBit(long address, int bit) {
    long first = place(address);
    long mask = LOW_BITS << bit;
    long sums = 0;
    // One word more could carry out of a byte.
    for (int i = 0; i < STRIP_BYTES / WORD_BYTES - 1; i++) {
      long bits = (long) LONG.get(NEARBY, first + (long) i * WORD_BYTES) & mask;
      LONG.set(NEARBY, first + (long) i * WORD_BYTES, bits);
      sums += bits >>> bit;
    }
    long last = load(address, STRIP_BYTES - WORD_BYTES) & mask;
    store(address, STRIP_BYTES - WORD_BYTES, last);
    long pairs = (sums & EVEN_BYTES) + (sums >>> Byte.SIZE & EVEN_BYTES);
    return (int) (pairs * 0x0001_0001_0001_0001L >>> 3 * Short.SIZE) + Long.bitCount(last);
  }

  /** Sets each byte of a range, without the slice that {@code MemorySegment.fill} would need. */
  public static void fill(long address, long bytes, byte value) {
    long whole = bytes & -WORD_BYTES;
    fillWords(address, whole, (value & 0xffL) * LOW_BITS);
    for (long i = whole; i < bytes; i++) {
      storeByte(address + i, value);
    }
  }

  /** Sets each word of a range. */
  public static void fillWords(long address, long bytes, long value) {
    for (long i = 0; i < bytes; i += WORD_BYTES) {
      store(address + i, value);
    }
  }

  /** Rounds up to a multiple of a power of two. */
  public static long alignUp(long value, long alignment) {
    return (value + alignment - 1) & -alignment;
  }
}
