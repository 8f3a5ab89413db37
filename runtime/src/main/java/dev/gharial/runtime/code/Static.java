package dev.gharial.runtime.code;

import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A static object that a program needs. Each is made once in each heap that the program is loaded
 * in.
 */
public final class Static {
  /** What it is. */
  public enum Kind {
    /** A byte-code object: {@code value} is its entry, and it refers to what its code uses. */
    CODE,
    /** A top-level function, which refers to its code. */
    FUNCTION,
    /** A top-level thunk, which refers to its code. */
    CAF,
    /** An {@code Int} that holds {@code value}. */
    NUMBER,
    /** A constructor with no fields, whose header is {@code value}. */
    NULLARY
  }

  public final Kind kind;
  public final int arity;
  public final long value;

  /** Filled in as the code is compiled. */
  public final Set<Static> references = new LinkedHashSet<>();

  public Static(Kind kind, int arity, long value) {
    this.kind = kind;
    this.arity = arity;
    this.value = value;
  }
}
