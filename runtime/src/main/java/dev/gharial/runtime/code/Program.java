package dev.gharial.runtime.code;

import java.util.List;
import java.util.Map;

/**
 * A compiled program.
 *
 * @param texts string literals, and the places that sites stand for
 * @param mostArguments the largest arity, or number of arguments in one call
 * @param entries the definitions that the machine itself uses
 */
public record Program(
    int[] code,
    List<Constant> constants,
    List<String> texts,
    int mostArguments,
    Map<Entry, Static> entries) {
  /** A definition that the machine uses, with its name. */
  public enum Entry {
    MAIN("main"),
    MAIN_HANDLER("uncaughtInMain#"),
    THREAD_HANDLER("uncaughtInThread#"),
    RAISE("raise#"),
    ATOMICALLY("atomically#");

    public final String label;

    Entry(String label) {
      this.label = label;
    }
  }
}
