package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.stg.Expr.Pattern;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads patterns and parameters. */
final class Patterns {
  static final String WILDCARD = "_";

  private final Layout in;

  Patterns(Layout in) {
    this.in = in;
  }

  static String tuple(int size) {
    return "(" + ",".repeat(Math.max(size - 1, 0)) + ")";
  }

  private boolean atBinder() {
    return in.peek().kind() == Token.Kind.VARIABLE || in.peek().is(WILDCARD);
  }

  /** Reads any number of variables or wildcards, all different. */
  List<String> binders() {
    Position at = in.peek().at();
    List<String> names = new ArrayList<>();
    while (atBinder()) {
      names.add(in.take().text());
    }
    Token token = in.peek();
    if (token.is("(")
        || token.is("[")
        || token.kind() == Token.Kind.CONSTRUCTOR
        || token.kind() == Token.Kind.NUMBER) {
      throw nested();
    }
    return distinct(at, names);
  }

  private String binder() {
    if (!atBinder()) {
      throw nested();
    }
    return in.take().text();
  }

  private CompileException nested() {
    return in.unexpected("a variable or _ (patterns do not nest; use another case)");
  }

  static CompileException boundTwice(Position at, String name) {
    return new CompileException(at, "'" + name + "' is bound twice");
  }

  private static List<String> distinct(Position at, List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!name.equals(WILDCARD) && !seen.add(name)) {
        throw boundTwice(at, name);
      }
    }
    return names;
  }

  Pattern pattern() {
    if (!in.peek().is("(")) {
      return unbracketed();
    }
    Position at = in.take().at();
    if (in.takeIf(")")) {
      return standard(at, tuple(0), List.of());
    }
    if (!in.ahead(1).is(",")) {
      Pattern inner = unbracketed();
      in.expect(")");
      return inner;
    }
    List<String> fields = new ArrayList<>();
    do {
      fields.add(binder());
    } while (in.takeIf(","));
    in.expect(")");
    return standard(at, tuple(fields.size()), fields);
  }

  private Pattern unbracketed() {
    Token first = in.peek();
    Position at = first.at();
    if (first.kind() == Token.Kind.CONSTRUCTOR) {
      return new Expr.ConstructorPattern(at, new Expr.Name(at, in.take().text()), binders());
    }
    if (first.kind() == Token.Kind.NUMBER) {
      return new Expr.NumberPattern(at, in.take().number());
    }
    if (in.atOperator("-")) {
      in.take();
      return new Expr.NumberPattern(at, -in.expect(Token.Kind.NUMBER, "a number").number());
    }
    if (in.takeIf("[")) {
      in.expect("]");
      return standard(at, Builtin.NIL.label, List.of());
    }
    if (!atBinder()) {
      throw in.unexpected("a pattern");
    }
    String name = binder();
    if (!in.atOperator(Builtin.CONS.label)) {
      return new Expr.AnyPattern(at, name);
    }
    in.take();
    List<String> fields = List.of(name, binder());
    if (in.atOperator(Builtin.CONS.label)) {
      throw new CompileException(
          in.peek().at(), "patterns do not nest; use another case for the rest of the list");
    }
    return standard(at, Builtin.CONS.label, fields);
  }

  private static Pattern standard(Position at, String constructor, List<String> fields) {
    return new Expr.ConstructorPattern(
        at, new Expr.Standard(at, constructor), distinct(at, fields));
  }
}
