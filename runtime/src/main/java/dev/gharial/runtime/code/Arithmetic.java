package dev.gharial.runtime.code;

import java.util.function.LongBinaryOperator;

/** The operations on numbers that have no instruction of their own. */
public enum Arithmetic {
  QUOT(true, (a, b) -> a / b),
  REM(true, (a, b) -> a % b),
  DIV(true, Math::floorDiv),
  MOD(true, Math::floorMod),
  AND(false, (a, b) -> a & b),
  OR(false, (a, b) -> a | b),
  XOR(false, (a, b) -> a ^ b),
  SHIFT_LEFT(false, (a, b) -> a << b),
  SHIFT_RIGHT(false, (a, b) -> a >> b),
  SHIFT_RIGHT_UNSIGNED(false, (a, b) -> a >>> b);

  private static final Arithmetic[] ALL = values();

  private final boolean divides;
  private final LongBinaryOperator operation;

  Arithmetic(boolean divides, LongBinaryOperator operation) {
    this.divides = divides;
    this.operation = operation;
  }

  public static Arithmetic of(int ordinal) {
    return ALL[ordinal];
  }

  public boolean divides() {
    return divides;
  }

  public long apply(long a, long b) {
    return operation.applyAsLong(a, b);
  }
}
