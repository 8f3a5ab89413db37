package dev.gharial.runtime.machine;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootStack;

/**
 * The call of a primitive that a worker is running. Its arguments are in its frame, on top of the
 * thread's stack, so they are kept up to date: read them again after anything that allocates.
 */
final class Call {
  /** What a primitive returns when it has dealt with its frame itself, or has blocked in it. */
  static final long HANDLED = Refs.NULL;

  private static final int SITE_OPERAND = 3;

  final Worker worker;
  final Values values;
  final Machine machine;
  final Machine.Parts parts;
  final Capability capability;
  private int at;

  Call(Worker worker) {
    this.worker = worker;
    values = worker.values;
    machine = worker.machine;
    parts = machine.parts;
    capability = worker.capability;
  }

  /** Returns whether the primitive may have taken long. */
  boolean run(int instruction) {
    at = instruction;
    int number = worker.image.code[at + 2];
    Primitive primitive = Primitives.ALL.get(number);
    RootStack roots = capability.roots;
    int depth = roots.size();
    long result;
    try {
      result = primitive.body().applyAsLong(this);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      roots.truncate(depth);
      String message =
          worker.image.texts.get(site()) + ": " + primitive.name() + ": " + e.getMessage();
      worker.raise(worker.runtimeError(message), false);
      return true;
    }
    if (result != HANDLED) {
      worker.stack.pop();
      worker.setValue(result);
    }
    return !Primitives.isQuick(number);
  }

  private long operand(int index) {
    return Memory.load(worker.stack.top() + worker.image.code[at + SITE_OPERAND + index]);
  }

  int site() {
    return (int) operand(0);
  }

  long argument(int index) {
    return operand(1 + index);
  }

  long argument(int index, ClosureType type, String what) {
    return require(Values.typeOf(argument(index)) == type, index, what);
  }

  /** Returns an argument, or raises the error that it is not what was wanted. */
  long require(boolean isRight, int index, String what) {
    if (!isRight) {
      throw new IllegalArgumentException(
          "expected " + what + ", not " + Values.describe(argument(index)));
    }
    return argument(index);
  }

  /** The only field of an argument that must be this constructor. */
  long unwrap(int index, Builtin constructor, String what) {
    return Fields.get(require(constructor.matches(argument(index)), index, what), 0);
  }

  long number(int index) {
    return unwrap(index, Builtin.INT, "a number");
  }

  /** A number that is an index or a length of a pointer array. */
  int smallNumber(int index) {
    long number = number(index);
    require(number == (int) number, index, "a number that fits in 32 bits");
    return (int) number;
  }

  long unit() {
    return worker.image.unit();
  }

  /**
   * Replaces the call by that of an action, under a frame unless {@code kind} is {@link Op#ENTER}.
   */
  long runAction(long action, int kind, long first, long second) {
    int site = site();
    worker.stack.pop();
    if (kind != Op.ENTER) {
      worker.stack.push(kind, first, second);
    }
    return apply(action, site);
  }

  /** Goes on with an action, once the call's frame has been popped. */
  long apply(long action, int site) {
    worker.stack.pushArgument(unit(), site);
    worker.setValue(action);
    return HANDLED;
  }
}
