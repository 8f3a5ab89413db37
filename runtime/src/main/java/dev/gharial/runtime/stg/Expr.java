package dev.gharial.runtime.stg;

import java.util.List;
import java.util.stream.Stream;

/** An expression, with the sugar taken off. */
sealed interface Expr {
  /** Nothing that is read may nest deeper than this. */
  int MAX_DEPTH = 500;

  Position at();

  /** A variable, an operator or a constructor. */
  record Name(Position at, String name) implements Expr {}

  /** A name as the prelude means it, whatever the program has defined. */
  record Standard(Position at, String name) implements Expr {}

  record Literal(Position at, long value) implements Expr {}

  record Text(Position at, String value) implements Expr {}

  record Apply(Position at, Expr function, List<Expr> arguments) implements Expr {
    List<Expr> parts() {
      return Stream.concat(Stream.of(function), arguments.stream()).toList();
    }
  }

  record Lambda(Position at, List<String> parameters, Expr body) implements Expr {}

  record Case(Position at, Expr scrutinee, List<Alternative> alternatives) implements Expr {}

  record ListOf(Position at, List<Expr> elements) implements Expr {}

  /** Steps in order, and then a result: both {@code let} and {@code do}. */
  record Block(Position at, List<Step> steps, Expr result) implements Expr {}

  /** Calls a primitive on its function's evaluated parameters. Only the compiler makes these. */
  record Native(Position at, int primitive, List<String> parameters) implements Expr {}

  record Binding(Position at, String name, Expr value) {}

  record Alternative(Pattern pattern, Expr body) {}

  /** A step of a block. */
  sealed interface Step {}

  /** Allocates a group of bindings that may refer to each other. */
  record Let(List<Binding> bindings) implements Step {}

  /** Evaluates an expression, and matches it. */
  record Bind(Pattern pattern, Expr value) implements Step {}

  /** A flat pattern. The name {@code _} binds nothing. */
  sealed interface Pattern {
    Position at();
  }

  record AnyPattern(Position at, String name) implements Pattern {}

  record NumberPattern(Position at, long value) implements Pattern {}

  /** Its constructor is a {@link Name} or a {@link Standard}. */
  record ConstructorPattern(Position at, Expr constructor, List<String> fields)
      implements Pattern {}
}
