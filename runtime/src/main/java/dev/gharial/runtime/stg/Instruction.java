package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Op;
import java.util.List;

/** One of {@link Op}, with its operands in order. */
record Instruction(int op, List<Operand> operands) {
  boolean fallsThrough() {
    return op != Op.JUMP
        && op != Op.RETURN
        && op != Op.TAIL_CALL
        && op != Op.NO_MATCH
        && op != Op.PRIMITIVE;
  }
}
