package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Builtin;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Forms that stand for other forms. */
final class Sugar {
  private Sugar() {}

  static Expr conditional(Position at, Expr condition, Expr yes, Expr no) {
    return new Expr.Case(
        at, condition, List.of(when(at, Builtin.TRUE, yes), when(at, Builtin.FALSE, no)));
  }

  private static Expr.Alternative when(Position at, Builtin truth, Expr body) {
    return new Expr.Alternative(
        new Expr.ConstructorPattern(at, constant(at, truth), List.of()), body);
  }

  static Expr constant(Position at, Builtin constructor) {
    return new Expr.Standard(at, constructor.label);
  }

  /** A step that evaluates an expression, and binds nothing. */
  static Expr.Bind evaluating(Position at, Expr expr) {
    return new Expr.Bind(new Expr.AnyPattern(at, Patterns.WILDCARD), expr);
  }

  /**
   * Expands a call of one of the prelude's functions of two arguments in place, or returns null.
   */
  static @Nullable Expr expand(Position at, String name, List<Expr> arguments) {
    return switch (name) {
      case "&&" -> conditional(at, arguments.get(0), arguments.get(1), constant(at, Builtin.FALSE));
      case "||" -> conditional(at, arguments.get(0), constant(at, Builtin.TRUE), arguments.get(1));
      case "$" -> new Expr.Apply(at, arguments.get(0), List.of(arguments.get(1)));
      case "seq", "pseq" ->
          new Expr.Block(at, List.of(evaluating(at, arguments.get(0))), arguments.get(1));
      default -> null;
    };
  }

  /** A function that passes its parameters on to an expression, after evaluating some of them. */
  static Expr.Lambda function(Position at, String strictness, Function<List<String>, Expr> body) {
    List<String> parameters =
        IntStream.range(0, strictness.length()).mapToObj(i -> "argument " + i).toList();
    List<Expr.Step> steps = new ArrayList<>();
    for (int i = 0; i < parameters.size(); i++) {
      if (strictness.charAt(i) == '!') {
        steps.add(evaluating(at, new Expr.Name(at, parameters.get(i))));
      }
    }
    return new Expr.Lambda(at, parameters, new Expr.Block(at, steps, body.apply(parameters)));
  }

  /** A function that is a standard name applied to all its parameters. */
  static Expr.Lambda saturating(Position at, String function, int arity) {
    return function(
        at,
        ".".repeat(arity),
        parameters ->
            new Expr.Apply(
                at,
                new Expr.Name(at, function),
                parameters.stream().<Expr>map(name -> new Expr.Name(at, name)).toList()));
  }
}
