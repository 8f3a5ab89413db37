package dev.gharial.runtime.machine;

import static dev.gharial.kernels.memory.Memory.WORD_BYTES;

import dev.gharial.kernels.alloc.BumpAllocator;
import dev.gharial.kernels.layout.Frames;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Arithmetic;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Op;

/**
 * Runs the instructions of {@link Op}. Each has a method of its own, which takes its address and
 * returns the next, so that none depends on what is left of the loop's inlining budget.
 */
final class Interpreter extends Evaluator {
  private static final long INT_INFO = Header.info(Builtin.INT.header);

  private final long[] constants;

  /** The address of the instruction behind {@link Exit#PRIMITIVE}. */
  int primitiveAt;

  Interpreter(Image image, BumpAllocator nursery, Updates updates, boolean eager) {
    super(image, nursery, updates, eager);
    constants = image.constants;
  }

  /** Enters the value register, and runs until the worker is needed. */
  Exit run() {
    int at = Op.ENTER;
    while (at != LEAVE) {
      at =
          switch (code[at]) {
            case Op.ENTER -> enterAndGoOn();
            case Op.APPLY -> thenFunction(apply());
            case Op.UPDATE, Op.CLAIMED_UPDATE -> thenResult(update(at));
            case Op.FUNCTION -> function(at);
            case Op.EVAL -> thenInspect(eval(at));
            case Op.RESULT -> thenInspect(define(at, value, 2));
            case Op.CALL, Op.TAIL_CALL -> thenFunction(call(at));
            case Op.RETURN -> thenResult(returnAtom(at));
            case Op.NEW -> allocate(at);
            case Op.UNBOX -> unbox(at);
            case Op.ADD, Op.SUBTRACT, Op.MULTIPLY -> calculate(at);
            case Op.ARITHMETIC -> arithmetic(at);
            case Op.COMPARE -> compare(at);
            default -> stepRarely(at);
          };
    }
    return exit;
  }

  /** Takes one step and no more, for the {@link Stepper}. */
  int step(int at) {
    return switch (code[at]) {
      case Op.ENTER -> enter();
      case Op.APPLY -> apply();
      case Op.UPDATE, Op.CLAIMED_UPDATE -> update(at);
      case Op.FUNCTION -> function(at);
      case Op.THUNK -> thunk(at);
      case Op.EVAL -> eval(at);
      case Op.RESULT -> define(at, value, 2);
      case Op.CALL, Op.TAIL_CALL -> call(at);
      case Op.RETURN -> returnAtom(at);
      case Op.NEW -> allocate(at);
      case Op.UNBOX -> unbox(at);
      case Op.ADD, Op.SUBTRACT, Op.MULTIPLY -> calculate(at);
      case Op.ARITHMETIC -> arithmetic(at);
      case Op.COMPARE -> compare(at);
      default -> stepRarely(at);
    };
  }

  private int stepRarely(int at) {
    return switch (code[at]) {
      case Op.ARGUMENTS -> returnToArguments();
      case Op.SELECT -> returnToSelect();
      case Op.CATCH -> returnToCatch();
      case Op.CHECK -> nursery.fits(code[at + 2]) ? at + 3 : suspend(at, Exit.HEAP, code[at + 2]);
      case Op.RESERVE -> define(at, nursery.take(code[at + 2]) + code[at + 3], 4);
      case Op.FILL -> write(Refs.address(atom(at + 1)), atom(at + 2), at + 3);
      case Op.MATCH -> match(at);
      case Op.FIELDS -> fields(at);
      case Op.MOVE -> define(at, atom(at + 2), 3);
      case Op.JUMP -> code[at + 1];
      case Op.NO_MATCH -> noMatchAt(at);
      case Op.SITE -> define(at, site, 2);
      case Op.PRIMITIVE -> primitive(at);
      default -> leave(Exit.FRAME, 0);
    };
  }

  /**
   * Whether the next step is this one. A test is far cheaper than going round the loop's switch.
   */
  private boolean isNext(int at, int op) {
    return at != LEAVE && code[at] == op;
  }

  private int thenFunction(int at) {
    return isNext(at, Op.FUNCTION) ? function(at) : at;
  }

  private int thenResult(int at) {
    return isNext(at, Op.RESULT) ? thenInspect(define(at, value, 2)) : at;
  }

  private int thenInspect(int at) {
    return isNext(at, Op.UNBOX) ? unbox(at) : isNext(at, Op.MATCH) ? match(at) : at;
  }

  private int enterAndGoOn() {
    int at = enter();
    return isNext(at, Op.THUNK) ? thunk(at) : at;
  }

  private int update(int at) {
    unclaimed -= at == Op.UPDATE ? 1 : 0;
    return returnToUpdate();
  }

  private int fields(int at) {
    return readFields(atom(at + 1), 0, at + 2);
  }

  long atom(int at) {
    int operand = code[at];
    return operand >= 0 ? slot(operand) : constants[~operand];
  }

  /** Stores in the slot that is an instruction's first operand. */
  private int define(int at, long word, int length) {
    setSlot(code[at + 1], word);
    return at + length;
  }

  /** Leaves with a frame that returns to this same instruction. */
  private int suspend(int at, Exit reason, long bytes) {
    setSlot(0, constants[code[at + 1]]);
    value = image.unit();
    return leave(reason, bytes);
  }

  private int function(int at) {
    int size = code[at + 1];
    if (top - size < limit || --fuel < 0) {
      boolean full = top - size < limit;
      pushArguments(0);
      return leave(full ? Exit.STACK : Exit.REST, size);
    }
    top -= size;
    int arity = code[at + 2];
    for (int i = 0; i != arity; i++) {
      setSlot(code[at + 3 + i], arguments[i]);
    }
    return readFields(value, 1, at + 3 + arity);
  }

  private int thunk(int at) {
    int next = pushUpdate(code[at + 1]);
    if (next != Op.UPDATE) {
      return next;
    }
    top -= code[at + 1];
    return readFields(value, 2, at + 2);
  }

  /**
   * Reads fields from {@code first} on into the slots that are counted and listed at {@code at}.
   */
  private int readFields(long object, int first, int at) {
    int count = code[at];
    for (int i = 0; i != count; i++) {
      setSlot(code[at + 1 + i], field(object, first + i));
    }
    return at + 1 + count;
  }

  private int eval(int at) {
    long ref = atom(at + 2);
    if (Refs.tag(ref) != 0) {
      return define(at + 3, ref, 2);
    }
    setSlot(0, constants[code[at + 1]]);
    value = ref;
    return Op.ENTER;
  }

  private int call(int at) {
    site = code[at + 2];
    value = atom(at + 3);
    int count = code[at + 4];
    for (int i = 0; i != count; i++) {
      arguments[i] = atom(at + 5 + i);
    }
    argumentCount = count;
    if (code[at] == Op.CALL) {
      setSlot(0, constants[code[at + 1]]);
    } else {
      top += code[at + 1];
    }
    return apply();
  }

  private int returnAtom(int at) {
    value = atom(at + 2);
    top += code[at + 1];
    return Refs.tag(value) != 0 ? Frames.returnTo(top) : Op.ENTER;
  }

  private int allocate(int at) {
    long bytes = (1L + code[at + 5]) * WORD_BYTES;
    if (!nursery.fits(bytes)) {
      return suspend(at, Exit.HEAP, bytes);
    }
    long object = Refs.address(nursery.take(bytes));
    int next = write(object, constants[~code[at + 3]], at + 5);
    setSlot(code[at + 2], object + code[at + 4]);
    return next;
  }

  /** Writes an object from the atoms that are counted and listed at {@code at}. */
  private int write(long object, long header, int at) {
    Memory.store(object, header);
    int count = code[at];
    for (int i = 0; i != count; i++) {
      Memory.store(Refs.address(Refs.field(object, i)), atom(at + 1 + i));
    }
    return at + 1 + count;
  }

  private int unbox(int at) {
    long box = Refs.address(atom(at + 2));
    if (Header.info(Memory.load(box)) != INT_INFO) {
      top += code[at + 3];
      return fail(code[at + 4], "expected a number, not " + Values.describe(box));
    }
    return define(at, Memory.load(box + WORD_BYTES), 5);
  }

  private int calculate(int at) {
    long a = atom(at + 2);
    long b = atom(at + 3);
    return define(at, code[at] == Op.ADD ? a + b : code[at] == Op.SUBTRACT ? a - b : a * b, 4);
  }

  private int arithmetic(int at) {
    Arithmetic operation = Arithmetic.of(code[at + 4]);
    long b = atom(at + 3);
    if (b == 0 && operation.divides()) {
      top += code[at + 5];
      return leave(Exit.DIVIDE_BY_ZERO, 0);
    }
    return define(at, operation.apply(atom(at + 2), b), 6);
  }

  private int compare(int at) {
    long a = atom(at + 2);
    long b = atom(at + 3);
    int outcome = a < b ? Op.LESS : a == b ? Op.EQUAL : Op.GREATER;
    return (outcome & code[at + 1]) != 0 ? at + 5 : code[at + 4];
  }

  private int match(int at) {
    long info = Header.info(Memory.load(Refs.address(atom(at + 1))));
    int end = at + 3 + 2 * code[at + 2];
    for (int next = at + 3; next != end; next += 2) {
      if (code[next] == info) {
        int target = code[next + 1];
        return isNext(target, Op.FIELDS) ? fields(target) : target;
      }
    }
    return end;
  }

  private int noMatchAt(int at) {
    long scrutinee = atom(at + 3);
    top += code[at + 1];
    return noMatch(code[at + 2], scrutinee);
  }

  private int primitive(int at) {
    primitiveAt = at;
    return suspend(at, Exit.PRIMITIVE, 0);
  }
}
