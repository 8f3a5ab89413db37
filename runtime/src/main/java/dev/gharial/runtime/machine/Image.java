package dev.gharial.runtime.machine;

import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import java.util.Arrays;
import java.util.List;

/** A program in one heap: its constants as words, and the frames that every program has. */
final class Image {
  final int[] code;
  final long[] constants;
  final List<String> texts;
  final List<Program.Binding> bindings;

  /** Room kept free at the end of each stack chunk, for frames that are pushed unchecked. */
  final long stackSlackBytes;

  /** The first word of each kind of frame, by its {@link Op}. */
  final long[] frames = new long[Op.PROGRAM_START];

  /** The first word of a frame of this many arguments. */
  final long[] argumentFrames = new long[2 * Headers.MAX_ARGUMENTS];

  final long[] partialApplications = new long[Headers.MAX_ARGUMENTS];
  final long[] entries = new long[Program.Entry.values().length];
  final long[] nullaries = new long[Builtin.values().length];

  Image(Program program) {
    code = program.code();
    constants = new long[program.constants().size()];
    texts = program.texts();
    bindings = program.bindings();
    // A call may push its extra arguments, and then all the others if the callee has no room.
    stackSlackBytes = (2L * program.mostArguments() + 12) * Memory.WORD_BYTES;
    Arrays.setAll(partialApplications, Headers::partialApplication);
  }

  long entry(Program.Entry entry) {
    return entries[entry.ordinal()];
  }

  long constant(Builtin constructor) {
    return nullaries[constructor.ordinal()];
  }

  long unit() {
    return constant(Builtin.UNIT);
  }
}
