package dev.gharial.runtime.code;

import java.util.List;
import java.util.function.LongBinaryOperator;

/**
 * The operations on numbers that have no instruction of their own.
 *
 * <p>This list also has those that do. Each operation evaluates two numbers.
 *
 * <ul>
 *   <li>{@code +}, {@code -} and {@code *}, also called {@code +#}, {@code -#} and {@code *#}, wrap
 *       round.
 *   <li>{@code quot} and {@code rem}, or {@code quotInt#} and {@code remInt#}, divide, rounding
 *       towards zero.
 *   <li>{@code div} and {@code mod}, or {@code divInt#} and {@code modInt#}, divide, rounding down.
 *   <li>{@code .&.}, {@code .|.} and {@code xor}, or {@code andI#}, {@code orI#} and {@code xorI#},
 *       work on each bit.
 *   <li>{@code shiftL} and {@code shiftR}, or {@code uncheckedIShiftL#} and {@code
 *       uncheckedIShiftRA#}, shift by a count modulo 64. {@code uncheckedIShiftRL#} shifts right
 *       and ignores the sign.
 *   <li>{@code ==}, {@code /=}, {@code <}, {@code <=}, {@code >} and {@code >=} give {@code True}
 *       or {@code False}.
 *   <li>{@code ==#}, {@code /=#}, {@code <#}, {@code <=#}, {@code >#} and {@code >=#} give 1 or 0.
 * </ul>
 */
public enum Arithmetic {
  QUOT(true, (a, b) -> a / b, "quot", "quotInt#"),
  REM(true, (a, b) -> a % b, "rem", "remInt#"),
  DIV(true, Math::floorDiv, "div", "divInt#"),
  MOD(true, Math::floorMod, "mod", "modInt#"),
  AND(false, (a, b) -> a & b, ".&.", "andI#"),
  OR(false, (a, b) -> a | b, ".|.", "orI#"),
  XOR(false, (a, b) -> a ^ b, "xor", "xorI#"),
  SHIFT_LEFT(false, (a, b) -> a << b, "shiftL", "uncheckedIShiftL#"),
  SHIFT_RIGHT(false, (a, b) -> a >> b, "shiftR", "uncheckedIShiftRA#"),
  SHIFT_RIGHT_UNSIGNED(false, (a, b) -> a >>> b, "uncheckedIShiftRL#");

  private static final Arithmetic[] ALL = values();

  /** What programs call it. */
  public final List<String> names;

  private final boolean divides;
  private final LongBinaryOperator operation;

  Arithmetic(boolean divides, LongBinaryOperator operation, String... names) {
    this.names = List.of(names);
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
