package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Static;

/** An operand of an {@link Instruction}, before frames are laid out. */
sealed interface Operand {
  /** A value that an instruction reads. */
  sealed interface Atom extends Operand {}

  /** A value in the frame, which the assembler gives a slot. Registers are compared by identity. */
  final class Register implements Atom {
    final boolean isPointer;

    /** Its word of the frame, or 0 until it has one. */
    int slot;

    Register(boolean isPointer) {
      this.isPointer = isPointer;
    }
  }

  record Word(long value) implements Atom {}

  record Reference(Static target) implements Atom {}

  /** A register that the instruction writes. */
  record Def(Register register) implements Operand {}

  record Immediate(int value) implements Operand {}

  /** A later place in the same unit. */
  final class Label implements Operand {
    /** The index of the instruction that it stands before. */
    int index;
  }

  /** What is known only once the unit's frame is laid out. */
  enum Frame implements Operand {
    SIZE,
    /** The frame with which to run this instruction again. */
    RETRY,
    /** The frame with which to return to the next instruction. */
    AFTER
  }
}
