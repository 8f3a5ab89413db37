package dev.gharial.kernels.layout;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.memory.Memory;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Stack frames. A frame's first word has the address of its descriptor, and above that the place to
 * return to. A descriptor is {@code | frame size | reference table | bitmap |}, with a bit for each
 * word of the frame that holds a live pointer.
 */
public final class Frames {
  private static final int RETURN_SHIFT = 40;
  private static final int REFERENCES = 8;
  private static final int BITMAP = 16;

  /** Places to return to are below this. */
  public static final int MAX_RETURN = 1 << Long.SIZE - RETURN_SHIFT;

  private Frames() {}

  public static long descriptorBytes(int frameWords) {
    return BITMAP + (long) Math.ceilDiv(frameWords, Long.SIZE) * WORD_BYTES;
  }

  /** Writes a descriptor, and returns the first word of its frames. */
  public static long describe(
      long descriptor, int frameWords, BitSet pointers, long references, int returnTo) {
    Memory.store(descriptor, (long) frameWords * WORD_BYTES);
    Memory.store(descriptor + REFERENCES, references);
    long[] bits = Arrays.copyOf(pointers.toLongArray(), Math.ceilDiv(frameWords, Long.SIZE));
    MemorySegment.copy(
        bits, 0, Memory.SEGMENT, ValueLayout.JAVA_LONG, descriptor + BITMAP, bits.length);
    return descriptor | (long) returnTo << RETURN_SHIFT;
  }

  public static int returnTo(long frame) {
    return (int) (Memory.load(Refs.address(frame)) >>> RETURN_SHIFT);
  }

  public static long sizeBytes(long frame) {
    return Memory.load(Refs.address(Memory.load(Refs.address(frame))));
  }

  /** Shows the live pointers of adjacent frames, and the reference table of each one's code. */
  static void forEachPointer(long first, long end, SlotVisitor visitor) {
    long frame = first;
    while (frame < end) {
      long descriptor = Refs.address(Memory.load(frame));
      long bytes = Memory.load(descriptor);
      if (Memory.load(descriptor + REFERENCES) != Refs.NULL) {
        visitor.visit(descriptor + REFERENCES, descriptor + REFERENCES + WORD_BYTES);
      }
      Closures.forEachInBitmap(frame, descriptor + BITMAP, (int) (bytes / WORD_BYTES), visitor);
      frame += bytes;
    }
  }
}
