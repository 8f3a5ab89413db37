package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Static;
import dev.gharial.runtime.stg.Operand.Register;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * What a unit's code still needs at each point where its frame can be seen by a collector. Static
 * objects are treated as registers are, so a frame keeps only the CAFs of the code that is left.
 */
final class Liveness {
  /** The most things that may be live at once, which bounds a frame. */
  private static final int MAX_LIVE = 2000;

  /** The greatest {@link #size} of a whole program, which bounds the compiler's time and memory. */
  static final long MAX_SIZE = 8_000_000;

  private final Map<Integer, List<Operand.Atom>> before = new HashMap<>();
  private long size;

  /** Every jump goes forwards, so one pass backwards is enough. */
  Liveness(Position at, List<Instruction> code, long room) {
    BitSet wanted = new BitSet();
    for (int i = 0; i < code.size(); i++) {
      for (Operand operand : code.get(i).operands()) {
        if (operand instanceof Operand.Label label) {
          wanted.set(label.index);
        } else if (operand == Operand.Frame.RETRY || operand == Operand.Frame.AFTER) {
          wanted.set(operand == Operand.Frame.RETRY ? i : i + 1);
        }
      }
    }
    Set<Operand.Atom> live = new LinkedHashSet<>();
    for (int i = code.size() - 1; i >= 0; i--) {
      stepBack(code.get(i), live);
      if (live.size() > MAX_LIVE) {
        throw new CompileException(
            at, "this uses more than " + MAX_LIVE + " variables and definitions at once; split it");
      }
      if (wanted.get(i)) {
        before.put(i, List.copyOf(live));
        size += live.size();
        if (size > room) {
          throw new CompileException(
              at, "the program is too large: too much stays in use for too long; split this");
        }
      }
    }
  }

  private void stepBack(Instruction instruction, Set<Operand.Atom> live) {
    if (!instruction.fallsThrough()) {
      // Clearing would take time for the greatest size that the set ever had.
      live.removeIf(ignored -> true);
    }
    for (Operand operand : instruction.operands()) {
      if (operand instanceof Operand.Label label) {
        live.addAll(before(label.index));
      } else if (operand instanceof Operand.Def def) {
        live.remove(def.register());
      }
    }
    for (Operand operand : instruction.operands()) {
      if (operand instanceof Register register) {
        live.add(register);
      } else if (operand instanceof Operand.Reference reference
          && mayLeadToCaf(reference.target())) {
        live.add(reference);
      }
    }
  }

  /** Top-level functions may not be compiled yet, but the code of an inner closure is. */
  static boolean mayLeadToCaf(Static object) {
    return switch (object.kind) {
      case NUMBER, NULLARY -> false;
      case CODE -> !object.references.isEmpty();
      case FUNCTION, CAF -> true;
    };
  }

  /** How many things are live, summed over the points. */
  long size() {
    return size;
  }

  List<Operand.Atom> before(int index) {
    return Objects.requireNonNull(before.get(index));
  }
}
