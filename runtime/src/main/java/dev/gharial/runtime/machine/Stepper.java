package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.profile.Recorder;
import java.util.Arrays;
import java.util.List;

/**
 * Runs the interpreter one step at a time, and tells the profiler what each step makes and uses. So
 * the interpreter's own loop has no test for profiling.
 *
 * <h2>Note: the current cost centre</h2>
 *
 * <p>Code that is written in one of the program's top-level bindings runs in that binding's centre.
 * Any other function runs in its caller's, and any other thunk in the one that built it, whoever
 * forces it. The centre is saved against each new frame of code and each update frame, and comes
 * back when they are returned to; between runs it is saved against the thread.
 */
final class Stepper {
  private static final int INHERITS = -1;

  private final Interpreter interpreter;
  private final Recorder recorder;
  private final int[] code;

  /** The cost centre of each address of the code. */
  private final int[] centres;

  Stepper(Interpreter interpreter, Recorder recorder) {
    this.interpreter = interpreter;
    this.recorder = recorder;
    code = interpreter.code;
    centres = new int[code.length];
    Arrays.fill(centres, INHERITS);
    List<Program.Binding> bindings = interpreter.image.bindings;
    bindings.forEach(
        each -> Arrays.fill(centres, each.start(), each.end(), recorder.centre(each.name())));
  }

  /** As {@link Interpreter#run}. */
  Exit run() {
    long saved = Refs.field(interpreter.thread, 0);
    recorder.restoreFrom(saved);
    int at = Op.ENTER;
    while (at != Evaluator.LEAVE) {
      noteUses(at);
      at = step(at);
    }
    recorder.saveAt(saved);
    return interpreter.exit;
  }

  private void noteUses(int at) {
    switch (code[at]) {
      case Op.ENTER -> {
        if (Values.typeOf(interpreter.value).isUpdatable()) {
          recorder.used(interpreter.value);
        }
      }
      case Op.APPLY, Op.SELECT -> recorder.used(interpreter.value);
      case Op.UPDATE, Op.CLAIMED_UPDATE -> recorder.used(interpreter.slot(WORD_BYTES));
      case Op.MATCH, Op.FIELDS -> recorder.used(interpreter.atom(at + 1));
      case Op.UNBOX -> recorder.used(interpreter.atom(at + 2));
      case Op.CALL, Op.TAIL_CALL -> recorder.used(interpreter.atom(at + 3));
      case Op.PRIMITIVE -> noteStrictArguments(at);
      default -> {}
    }
  }

  private void noteStrictArguments(int at) {
    String strictness = Primitives.ALL.get(code[at + 2]).strictness();
    for (int i = 0; i < strictness.length(); i++) {
      if (strictness.charAt(i) == '!') {
        recorder.used(interpreter.atom(at + 4 + i));
      }
    }
  }

  private int step(int at) {
    int op = code[at];
    long top = interpreter.top;
    long closure = interpreter.value;
    long cursor = interpreter.nursery.cursor();
    boolean begins = op == Op.FUNCTION || op == Op.THUNK;
    if (op == Op.UPDATE || op == Op.CLAIMED_UPDATE || (at >= Op.PROGRAM_START && !begins)) {
      recorder.restoreFrom(top);
    }
    boolean enters = op == Op.ENTER || op == Op.THUNK;
    boolean fresh =
        enters && Values.typeOf(closure).isUpdatable() && indirecteeOf(closure) == Refs.NULL;
    int next = interpreter.step(at);
    if (interpreter.nursery.cursor() != cursor) {
      recorder.born(cursor);
    }
    if (op == Op.FUNCTION && next != Evaluator.LEAVE) {
      enterCode(at, top);
    } else if (fresh && isSqueezed(closure, top)) {
      recorder.restoreFrom(closure);
      enterCode(at, top);
    } else if (enters && interpreter.top < top) {
      long updateFrame = top - Evaluator.UPDATE_FRAME_BYTES;
      recorder.saveAt(updateFrame);
      if (!SnapshotCursors.isStatic(closure)) {
        recorder.restoreFrom(closure);
      }
      enterCode(at, updateFrame);
    }
    return next;
  }

  private static long indirecteeOf(long thunk) {
    return Evaluator.field(thunk, Thunks.INDIRECTEE);
  }

  /** Whether a thunk has just been entered under the update frame of another. */
  private static boolean isSqueezed(long thunk, long frame) {
    return Frames.returnTo(frame) == Op.CLAIMED_UPDATE
        && indirecteeOf(thunk) == Evaluator.field(frame, 0);
  }

  /** Saves against every word pushed since {@code earlierTop}: a frozen stack has many frames. */
  private void enterCode(int at, long earlierTop) {
    if (centres[at] != INHERITS) {
      recorder.enter(centres[at]);
    }
    for (long word = interpreter.top; word < earlierTop; word += WORD_BYTES) {
      recorder.saveAt(word);
    }
  }
}
