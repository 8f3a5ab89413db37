package dev.gharial.runtime.code;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The headers of closures. A closure holds its byte-code object in a field, so closures with the
 * same number of fields share an info table, and loading a program defines none for its code.
 */
public final class Headers {
  /** The most arguments of a function or an application. */
  public static final int MAX_ARGUMENTS = 32;

  /** The most free variables of a closure, and the most fields of a constructor. */
  public static final int MAX_FIELDS = 250;

  /** {@code | reference table | entry | arity |}. */
  public static final long BYTE_CODE =
      InfoTables.pointersFirst("ByteCode", ClosureType.BYTE_CODE, 0, 1, 2);

  public static final int CODE_REFERENCES = 0;
  public static final int CODE_ENTRY = 1;
  public static final int CODE_ARITY = 2;

  private static final Map<List<Integer>, Long> DEFINED = new HashMap<>();

  private Headers() {}

  /** {@code | code | free variables |}. References to it are tagged with the arity. */
  public static long function(int arity, int freeVariables) {
    return define("Function", ClosureType.FUNCTION, functionTag(arity) - 1, 1 + freeVariables, 0);
  }

  public static int functionTag(int arity) {
    return Refs.tagOfConstructor(arity - 1);
  }

  /** {@code | indirectee | code | free variables |}. */
  public static long thunk(int freeVariables) {
    return define("Thunk", ClosureType.THUNK, 0, 2 + freeVariables, 0);
  }

  /** {@code | indirectee | function | arguments | site |}. */
  public static long application(int arguments) {
    return define("Application", ClosureType.AP, 0, 2 + arguments, 1);
  }

  /** {@code | function | arguments |}. */
  public static long partialApplication(int arguments) {
    return define("PartialApplication", ClosureType.PAP, 0, 1 + arguments, 0);
  }

  private static synchronized long define(
      String name, ClosureType type, int number, int pointers, int words) {
    return DEFINED.computeIfAbsent(
        List.of(type.ordinal(), number, pointers),
        ignored -> InfoTables.pointersFirst(name, type, number, pointers, words));
  }
}
