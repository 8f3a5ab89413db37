package dev.gharial.runtime;

import dev.gharial.kernels.layout.ClosureType;

/** What a reference refers to. Later releases may add kinds. */
public enum ObjectKind {
  /** An object of some {@link Shape}. */
  CONSTRUCTOR,
  /** A byte array. */
  BYTES,
  /** A mutable variable. */
  VARIABLE,
  /** A pointer array with cards, mutable or frozen. */
  ARRAY,
  /** A pointer array without cards, mutable or frozen. */
  SMALL_ARRAY;

  static ObjectKind of(ClosureType type) {
    return switch (type) {
      case CONSTRUCTOR, SMALL_BITMAP_CONSTRUCTOR, LARGE_BITMAP_CONSTRUCTOR -> CONSTRUCTOR;
      case BYTES -> BYTES;
      case VARIABLE -> VARIABLE;
      case ARRAY, FROZEN_ARRAY -> ARRAY;
      case SMALL_ARRAY, FROZEN_SMALL_ARRAY -> SMALL_ARRAY;
    };
  }
}
