package dev.gharial.runtime.code;

import java.util.BitSet;
import java.util.Set;

/** An entry of a program's table of constants. Loading turns each into a word. */
public sealed interface Constant {
  /** A number, or a header. */
  record Word(long value) implements Constant {}

  /** A reference to a static object. */
  record Reference(Static target) implements Constant {}

  /**
   * The first word of a frame at one point of its code.
   *
   * @param pointers the words of the frame that hold live pointers
   * @param references the static objects that the rest of the code uses
   */
  record FrameLayout(int words, BitSet pointers, Set<Static> references, int returnTo)
      implements Constant {}
}
