package dev.gharial.runtime.code;

import java.util.List;
import java.util.Map;

/**
 * A compiled program.
 *
 * @param texts string literals, and the places that sites stand for
 * @param mostArguments the largest arity, or number of arguments in one call
 * @param entries the definitions that the machine itself uses
 * @param bindings the cost centres: the top-level bindings of the program, and not of the prelude
 */
public record Program(
    int[] code,
    List<Constant> constants,
    List<String> texts,
    int mostArguments,
    Map<Entry, Static> entries,
    List<Binding> bindings) {
  /** A top-level binding, and the addresses of its code with that of all inside it. */
  public record Binding(String name, int start, int end) {}

  /** A definition that the machine uses, with its name. */
  public enum Entry {
    MAIN("main"),
    MAIN_HANDLER("uncaughtInMain#"),
    THREAD_HANDLER("uncaughtInThread#"),
    INTERRUPT("interruptMain#"),
    RAISE("raise#"),
    ATOMICALLY("atomically#");

    public final String label;

    Entry(String label) {
      this.label = label;
    }
  }
}
