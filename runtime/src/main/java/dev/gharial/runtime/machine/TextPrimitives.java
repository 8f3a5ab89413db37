package dev.gharial.runtime.machine;

import static dev.gharial.runtime.machine.Primitive.effect;
import static dev.gharial.runtime.machine.Primitive.number;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.mutator.Safepoints;
import java.util.List;

/** The primitives for strings, output, and looking at any value. */
final class TextPrimitives {
  private TextPrimitives() {}

  static List<Primitive> all() {
    return List.of(
        new Primitive(
            "unpackCString#",
            "!",
            call -> call.values.string(call.worker.image.texts.get(call.smallNumber(0)))),
        effect("putStr#", "!", call -> write(call, Values.text(call.argument(0)), false)),
        effect(
            "putStrPrefix#",
            "!!",
            call -> write(call, Values.text(call.argument(1), call.number(0)), false)),
        effect("putErr#", "!", call -> write(call, Values.text(call.argument(0)), true)),
        effect("die#", "!", call -> call.machine.fail(Values.text(call.argument(0)))),
        number(
            "argument#",
            "!!",
            call -> call.machine.host.argument(call.number(0)).orElse(call.number(1))),
        new Primitive(
            "isInt#", "!", call -> call.values.bool(Builtin.INT.matches(call.argument(0)))),
        new Primitive("nameOf#", "!", call -> call.values.string(Values.nameOf(call.argument(0)))),
        new Primitive("fieldsOf#", "!", TextPrimitives::fieldsOf),
        new Primitive(
            "closureType#",
            ".",
            call -> call.values.string(Values.typeOf(call.argument(0)).name())));
  }

  private static void write(Call call, String text, boolean isError) {
    Safepoints safepoints = call.parts.safepoints();
    safepoints.leave(call.capability);
    try {
      call.machine.host.write(text, isError);
    } finally {
      safepoints.enter(call.capability);
    }
  }

  private static long fieldsOf(Call call) {
    long header = Memory.load(Refs.address(call.argument(0)));
    boolean isOpen =
        Header.is(header, ClosureType.CONSTRUCTOR) && !Builtin.THREAD_ID.matches(call.argument(0));
    long list = call.worker.image.constant(Builtin.NIL);
    for (int field = isOpen ? Header.pointers(header) - 1 : -1; field >= 0; field--) {
      list = call.values.of(Builtin.CONS, Fields.get(call.argument(0), field), list);
    }
    return list;
  }
}
