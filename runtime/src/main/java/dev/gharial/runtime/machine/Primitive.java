package dev.gharial.runtime.machine;

import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * An operation that programs can call, and that runs in the worker.
 *
 * @param strictness a character for each argument: {@code !} if it is evaluated first, else {@code
 *     .}
 * @param body returns the result, which the thread then evaluates, or {@link Call#HANDLED}. An
 *     {@link IllegalArgumentException} or {@link IndexOutOfBoundsException} becomes the program's
 *     error.
 */
public record Primitive(String name, String strictness, ToLongFunction<Call> body) {
  /** One whose result is {@code ()}. */
  static Primitive effect(String name, String strictness, Consumer<Call> action) {
    return new Primitive(
        name,
        strictness,
        call -> {
          action.accept(call);
          return call.unit();
        });
  }

  /** One whose result is a number, to be boxed. */
  static Primitive number(String name, String strictness, ToLongFunction<Call> value) {
    return new Primitive(name, strictness, call -> call.values.number(value.applyAsLong(call)));
  }
}
