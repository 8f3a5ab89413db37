package dev.gharial.kernels.layout;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.memory.Memory;

/**
 * The layout of a stack chunk, {@code | header | older chunk | size | top | scan | ... frames |},
 * which grows downwards from its end, and of a frozen piece of stack, {@code | header | indirectee
 * | value | size | frames |}.
 *
 * <h2>Note: the stack handshake</h2>
 *
 * <p>A running thread writes its chunk with no barrier, and changes what each word means. So in
 * each cycle the chunk is scanned once, by whichever comes first: the marker, or the mutator that
 * is about to write it. A mutator that comes second waits until the marker is done. See {@code
 * StackHandshakeTest}.
 */
public final class Stacks {
  public static final long CHUNK = InfoTables.variableSized("Stack", ClosureType.STACK);
  public static final long FROZEN = InfoTables.variableSized("FrozenStack", ClosureType.AP_STACK);

  /** The bytes before the lowest frame of a chunk. */
  public static final int CHUNK_FIELD_BYTES = 40;

  /** The bytes before the first frame of a frozen piece. */
  public static final int FROZEN_FIELD_BYTES = 32;

  private static final int OLDER = 8;
  private static final int SIZE = 16;
  private static final int TOP = 24;

  /** Twice the latest cycle in which a scan began, and one more once it has ended. */
  private static final int SCAN = 32;

  private static final int FROZEN_VALUE = 16;
  private static final int FROZEN_SIZE = 24;

  private Stacks() {}

  /** Makes an empty chunk. */
  public static void initialize(long chunk, long bytes) {
    Memory.store(chunk, CHUNK);
    Memory.store(chunk + OLDER, Refs.NULL);
    Memory.store(chunk + SIZE, bytes);
    Memory.store(chunk + TOP, bytes);
    Memory.store(chunk + SCAN, 0);
  }

  public static long sizeBytes(long chunk) {
    return Memory.load(chunk + SIZE);
  }

  public static long older(long chunk) {
    return Memory.load(chunk + OLDER);
  }

  public static void setOlder(long chunk, long older) {
    Memory.store(chunk + OLDER, older);
  }

  /** The newest frame. It is kept as an offset, so that a chunk can be copied. */
  public static long top(long chunk) {
    return chunk + Memory.load(chunk + TOP);
  }

  public static void setTop(long chunk, long frame) {
    Memory.store(chunk + TOP, frame - chunk);
  }

  static void forEachPointer(long chunk, SlotVisitor visitor) {
    visitor.visit(chunk + OLDER, chunk + OLDER + WORD_BYTES);
    Frames.forEachPointer(top(chunk), chunk + sizeBytes(chunk), visitor);
  }

  /** Shows a chunk's pointers, unless another thread has in this cycle or is doing so. */
  public static void scanOnce(long chunk, long cycle, SlotVisitor visitor) {
    long state = Memory.load(chunk + SCAN);
    // Pairs with the same update by the other side of the handshake.
    if (state < 2 * cycle && Memory.compareAndExchange(chunk + SCAN, state, 2 * cycle) == state) {
      try {
        forEachPointer(chunk, visitor);
      } finally {
        // Pairs with the acquire in isScanned.
        Memory.storeRelease(chunk + SCAN, 2 * cycle + 1);
      }
    }
  }

  /** Whether the chunk's scan in this cycle has ended. Pairs with the release that ends it. */
  public static boolean isScanned(long chunk, long cycle) {
    return Memory.loadAcquire(chunk + SCAN) > 2 * cycle;
  }

  /** Makes a thunk that, when entered, puts these frames back on a stack and enters a value. */
  public static void freeze(long frozen, long value, long frames, long frameBytes) {
    Memory.store(frozen, FROZEN);
    Memory.store(Thunks.indirecteeSlot(frozen), Refs.NULL);
    Memory.store(frozen + FROZEN_VALUE, value);
    Memory.store(frozen + FROZEN_SIZE, frameBytes);
    Memory.copy(frames, frozen + FROZEN_FIELD_BYTES, frameBytes);
  }

  public static long frozenValue(long frozen) {
    return Memory.load(frozen + FROZEN_VALUE);
  }

  public static long frozenFrameBytes(long frozen) {
    return Memory.load(frozen + FROZEN_SIZE);
  }

  static void forEachFrozenPointer(long frozen, SlotVisitor visitor) {
    visitor.visit(Thunks.indirecteeSlot(frozen), frozen + FROZEN_SIZE);
    long first = frozen + FROZEN_FIELD_BYTES;
    Frames.forEachPointer(first, first + frozenFrameBytes(frozen), visitor);
  }
}
