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

/**
 * The primitives for strings, output, and looking at any value.
 *
 * <ul>
 *   <li>{@code putStr# !s} writes a fully evaluated string to standard output, and {@code putErr#
 *       !s} to standard error. {@code die# !s} ends the program as a failure, with such a string as
 *       the message.
 *   <li>{@code putStrPrefix# !n !s} writes the first {@code n} characters of a string that is
 *       evaluated that far.
 *   <li>{@code argument# !i !fallback} gives number {@code i} of those that the program was run
 *       with. For {@code gharial run}, 0 is {@code --size} and 1 is {@code --seed}.
 *   <li>{@code isInt# !x} gives whether {@code x} is a number.
 *   <li>{@code nameOf# !x} gives a constructor's name, and {@code fieldsOf# !x} the list of its
 *       fields.
 *   <li>{@code closureType# x} gives the name of the object's {@link ClosureType}.
 *   <li>{@code unpackCString# !n} builds a string literal. Only the compiler knows their numbers.
 * </ul>
 */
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
