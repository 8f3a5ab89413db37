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
  /** The most things that may be live at once, which keeps the analysis from being quadratic. */
  private static final int MAX_LIVE = 2000;

  private final Map<Integer, Set<Operand.Atom>> before = new HashMap<>();

  /** Every jump goes forwards, so one pass backwards is enough. */
  Liveness(Position at, List<Instruction> code) {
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
            at, "this uses more than " + MAX_LIVE + " variables at once; split it");
      }
      if (wanted.get(i)) {
        before.put(i, new LinkedHashSet<>(live));
      }
    }
  }

  private void stepBack(Instruction instruction, Set<Operand.Atom> live) {
    if (!instruction.fallsThrough()) {
      live.clear();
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

  Set<Operand.Atom> before(int index) {
    return Objects.requireNonNull(before.get(index));
  }
}
