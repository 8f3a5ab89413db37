package dev.gharial.runtime;

import dev.gharial.kernels.layout.ClosureType;

/** What a reference refers to. Later releases may add kinds. */
public enum ObjectKind {
  /** An object of some {@link Shape}. */
  CONSTRUCTOR(0),
  /** A byte array, pinned or not. */
  BYTES(Mutator.BYTES_TYPE),
  /** A mutable variable. */
  VARIABLE(Mutator.VARIABLE_TYPE),
  /** A pointer array with cards, mutable or frozen. */
  ARRAY(Mutator.ARRAY_TYPE),
  /** A pointer array that has no cards unless it is long, mutable or frozen. */
  SMALL_ARRAY(Mutator.SMALL_ARRAY_TYPE),
  /** A compact region. The objects in it have their own kinds. */
  COMPACT(Mutator.COMPACT_TYPE),
  /** A weak pointer. */
  WEAK(Mutator.WEAK_TYPE),
  /** A foreign pointer. */
  FOREIGN(Mutator.FOREIGN_TYPE),
  /** A stable name. */
  STABLE_NAME(Mutator.STABLE_NAME_TYPE),
  /** A static object whose value is computed when it is first needed. */
  CAF(Mutator.CAF_TYPE);

  /** What {@link Mutator#typeOf} gives, unless the object is a constructor. */
  final int type;

  ObjectKind(int type) {
    this.type = type;
  }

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
