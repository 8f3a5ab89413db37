package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Builtin;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Forms that stand for other forms. */
final class Sugar {
  /** The prelude's functions of two arguments whose calls are expanded in place. */
  private static final Set<String> EXPANDED = Set.of("&&", "||", "seq", "pseq", "$");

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

  static boolean isExpanded(String name) {
    return EXPANDED.contains(name);
  }

  static Expr expand(Position at, String name, Expr first, Expr second) {
    return switch (name) {
      case "&&" -> conditional(at, first, second, constant(at, Builtin.FALSE));
      case "||" -> conditional(at, first, constant(at, Builtin.TRUE), second);
      case "$" -> new Expr.Apply(at, first, List.of(second));
      default ->
          new Expr.Block(
              at,
              List.of(new Expr.Bind(new Expr.AnyPattern(at, Patterns.WILDCARD), first)),
              second);
    };
  }

  /** A function that passes its parameters on to an expression, after evaluating some of them. */
  static Expr.Lambda function(Position at, String strictness, Function<List<String>, Expr> body) {
    List<String> parameters =
        IntStream.range(0, strictness.length()).mapToObj(i -> "argument " + i).toList();
    List<Expr.Step> steps = new ArrayList<>();
    for (int i = 0; i < parameters.size(); i++) {
      if (strictness.charAt(i) == '!') {
        steps.add(
            new Expr.Bind(
                new Expr.AnyPattern(at, Patterns.WILDCARD), new Expr.Name(at, parameters.get(i))));
      }
    }
    return new Expr.Lambda(at, parameters, new Expr.Block(at, steps, body.apply(parameters)));
  }

  /** A function that is a standard name applied to all its parameters. */
  static Expr.Lambda saturating(Position at, Expr function, int arity) {
    return function(
        at,
        ".".repeat(arity),
        parameters ->
            new Expr.Apply(
                at,
                function,
                parameters.stream().<Expr>map(name -> new Expr.Name(at, name)).toList()));
  }
}
