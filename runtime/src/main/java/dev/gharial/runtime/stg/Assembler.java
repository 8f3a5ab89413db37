package dev.gharial.runtime.stg;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Constant;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.code.Static;
import dev.gharial.runtime.stg.Operand.Register;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Lays out each unit's frame and adds its instructions to the program. */
final class Assembler {
  private final IntStream.Builder code = IntStream.builder();
  private int length;
  private long livenessRoom = Liveness.MAX_SIZE;
  private final Map<Constant, Integer> constants = new LinkedHashMap<>();
  private final Map<String, Integer> texts = new LinkedHashMap<>();

  Assembler() {
    IntStream.range(0, Op.PROGRAM_START).forEach(this::emit);
  }

  private void emit(int word) {
    code.add(word);
    length++;
  }

  int text(String text) {
    return texts.computeIfAbsent(text, ignored -> texts.size());
  }

  private int constant(Constant constant) {
    return constants.computeIfAbsent(constant, ignored -> constants.size());
  }

  int length() {
    return length;
  }

  Program finish(
      int mostArguments, Map<Program.Entry, Static> entries, List<Program.Binding> bindings) {
    return new Program(
        code.build().toArray(),
        List.copyOf(constants.keySet()),
        List.copyOf(texts.keySet()),
        mostArguments,
        entries,
        List.copyOf(bindings));
  }

  /** Adds a unit, and returns its byte-code object. */
  Static add(Position at, int arity, List<Instruction> instructions) {
    Static object = new Static(Static.Kind.CODE, arity, length);
    int[] addresses = new int[instructions.size() + 1];
    addresses[0] = length;
    for (int i = 0; i < instructions.size(); i++) {
      addresses[i + 1] = addresses[i] + 1 + instructions.get(i).operands().size();
    }
    if (addresses[instructions.size()] >= Frames.MAX_RETURN) {
      throw new CompileException(at, "the program is too large");
    }
    Liveness liveness = new Liveness(at, instructions, livenessRoom);
    livenessRoom -= liveness.size();
    int words = assignSlots(instructions);
    for (int i = 0; i < instructions.size(); i++) {
      emit(instructions.get(i).op());
      for (Operand operand : instructions.get(i).operands()) {
        int resume = operand == Operand.Frame.AFTER ? i + 1 : i;
        emit(
            switch (operand) {
              case Register register -> register.slot * Memory.WORD_BYTES;
              case Operand.Def def -> def.register().slot * Memory.WORD_BYTES;
              case Operand.Word word -> ~constant(new Constant.Word(word.value()));
              case Operand.Reference reference -> ~reference(object, reference.target());
              case Operand.Immediate immediate -> immediate.value();
              case Operand.Label label -> addresses[label.index];
              case Operand.Frame frame ->
                  frame == Operand.Frame.SIZE
                      ? words * Memory.WORD_BYTES
                      : constant(layout(words, liveness.before(resume), addresses[resume]));
            });
      }
    }
    return object;
  }

  private int reference(Static user, Static target) {
    if (Liveness.mayLeadToCaf(target)) {
      user.references.add(target);
    }
    return constant(new Constant.Reference(target));
  }

  private static Constant layout(int words, List<Operand.Atom> live, int returnTo) {
    BitSet pointers = new BitSet();
    List<Static> references = new ArrayList<>();
    for (Operand.Atom atom : live) {
      if (atom instanceof Operand.Reference reference) {
        references.add(reference.target());
      } else if (atom instanceof Register register && register.isPointer) {
        pointers.set(register.slot);
      }
    }
    return new Constant.FrameLayout(words, pointers, Set.copyOf(references), returnTo);
  }

  /**
   * Gives each register a word of the frame, from its first mention until after its last. Returns
   * the frame's size in words.
   */
  private static int assignSlots(List<Instruction> instructions) {
    Map<Register, Instruction> lastUse = new HashMap<>();
    for (Instruction instruction : instructions) {
      registers(instruction).forEach(register -> lastUse.put(register, instruction));
    }
    BitSet taken = new BitSet();
    int words = 1;
    for (Instruction instruction : instructions) {
      List<Register> registers = registers(instruction);
      for (Register register : registers) {
        register.slot = register.slot == 0 ? taken.nextClearBit(1) : register.slot;
        taken.set(register.slot);
      }
      words = Math.max(words, taken.length());
      registers.forEach(register -> taken.set(register.slot, lastUse.get(register) != instruction));
    }
    return words;
  }

  private static List<Register> registers(Instruction instruction) {
    List<Register> registers = new ArrayList<>();
    for (Operand operand : instruction.operands()) {
      if (operand instanceof Register register) {
        registers.add(register);
      } else if (operand instanceof Operand.Def def) {
        registers.add(def.register());
      }
    }
    return registers;
  }
}
