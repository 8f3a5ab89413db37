package dev.gharial.runtime.machine;

/**
 * An operation that programs can call, and that runs in the worker.
 *
 * @param strictness a character for each argument: {@code !} if it is evaluated first, else {@code
 *     .}
 */
public record Primitive(String name, String strictness, Body body) {
  /** What it does. */
  interface Body {
    /**
     * Returns the result, which the thread then evaluates, or {@link Call#HANDLED}. An {@link
     * IllegalArgumentException} or {@link IndexOutOfBoundsException} becomes the program's error.
     */
    long run(Call call);
  }
}
