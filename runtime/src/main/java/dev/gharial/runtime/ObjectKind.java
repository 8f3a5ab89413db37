package dev.gharial.runtime;

import dev.gharial.kernels.layout.ClosureType;

/** What a reference refers to. Later releases may add kinds. */
public enum ObjectKind {
  /** An object of some {@link Shape}. */
  CONSTRUCTOR,
  /** A byte array, pinned or not. */
  BYTES,
  /** A mutable variable. */
  VARIABLE,
  /** A pointer array with cards, mutable or frozen. */
  ARRAY,
  /** A pointer array that has no cards unless it is long, mutable or frozen. */
  SMALL_ARRAY,
  /** A compact region. The objects in it have their own kinds. */
  COMPACT,
  /** A weak pointer. */
  WEAK,
  /** A foreign pointer. */
  FOREIGN,
  /** A stable name. */
  STABLE_NAME,
  /** A static object whose value is computed when it is first needed. */
  CAF;

  static ObjectKind of(ClosureType type) {
    return switch (type) {
      case CONSTRUCTOR, SMALL_BITMAP_CONSTRUCTOR, LARGE_BITMAP_CONSTRUCTOR -> CONSTRUCTOR;
      case BYTES, PINNED_BYTES -> BYTES;
      case COMPACT -> COMPACT;
      case WEAK -> WEAK;
      case FOREIGN -> FOREIGN;
      case STABLE_NAME -> STABLE_NAME;
      case CAF -> CAF;
      default -> throw new IllegalArgumentException("only a lazy program can use a " + type);
      case VARIABLE -> VARIABLE;
      case ARRAY, FROZEN_ARRAY -> ARRAY;
      case SMALL_ARRAY, FROZEN_SMALL_ARRAY -> SMALL_ARRAY;
    };
  }
}
