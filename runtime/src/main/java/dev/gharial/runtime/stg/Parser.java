package dev.gharial.runtime.stg;

import dev.gharial.runtime.stg.Expr.Alternative;
import dev.gharial.runtime.stg.Expr.Binding;
import java.util.ArrayList;
import java.util.List;

/** Reads a source's declarations and expressions, by recursive descent. */
final class Parser {
  private final Layout in;
  private final Patterns patterns;
  private int depth;

  /** The depth of the deepest part of the operand being read. Each operator after it adds one. */
  private int deepest;

  private int hiddenNames;

  private Parser(Source source) {
    in = new Layout(Lexer.tokens(source));
    patterns = new Patterns(in);
  }

  static Module parse(Source source) {
    return new Parser(source).module();
  }

  private Module module() {
    Module module = new Module(new ArrayList<>(), new ArrayList<>());
    if (in.peek().kind() != Token.Kind.END) {
      in.block(
          () -> {
            if (in.takeIf("data")) {
              data(module.constructors());
            } else {
              binding(module.bindings());
            }
          });
    }
    if (in.ahead(0).kind() != Token.Kind.END) {
      throw in.unexpected("a declaration at the start of a line");
    }
    return module;
  }

  private void data(List<Module.Constructor> constructors) {
    in.expect(Token.Kind.CONSTRUCTOR, "the name of the type");
    patterns.binders();
    in.expect("=");
    int number = 0;
    do {
      Token name = in.expect(Token.Kind.CONSTRUCTOR, "a constructor");
      int fields = 0;
      for (; startsAtom(in.peek()); fields++) {
        // What a field is called, or its type, is only for the reader.
        atom();
      }
      constructors.add(new Module.Constructor(name.at(), name.text(), fields, number++));
    } while (in.takeIf("|"));
  }

  private void binding(List<Binding> bindings) {
    Position at = in.peek().at();
    boolean operator =
        in.peek().is("(") && in.ahead(1).kind() == Token.Kind.OPERATOR && in.ahead(2).is(")");
    boolean variable =
        in.peek().kind() == Token.Kind.VARIABLE && in.ahead(1).kind() != Token.Kind.OPERATOR;
    if (!operator && !variable) {
      patternBinding(at, bindings);
      return;
    }
    in.takeIf("(");
    String name = in.take().text();
    if (operator) {
      in.expect(")");
    }
    List<String> parameters = patterns.binders();
    Expr body = rightHandSide();
    bindings.add(
        new Binding(at, name, parameters.isEmpty() ? body : new Expr.Lambda(at, parameters, body)));
  }

  /** Binds the whole to a hidden name, and each variable to a selection from that. */
  private void patternBinding(Position at, List<Binding> bindings) {
    Expr.Pattern pattern = patterns.pattern();
    if (!(pattern instanceof Expr.ConstructorPattern constructor)) {
      throw new CompileException(at, "expected a name or a constructor's pattern to define");
    }
    Expr.Name whole = new Expr.Name(at, "pattern " + hiddenNames++);
    bindings.add(new Binding(at, whole.name(), rightHandSide()));
    for (String field : constructor.fields()) {
      if (!field.equals(Patterns.WILDCARD)) {
        Expr selection =
            new Expr.Case(at, whole, List.of(new Alternative(pattern, new Expr.Name(at, field))));
        bindings.add(new Binding(at, field, selection));
      }
    }
  }

  private Expr rightHandSide() {
    if (in.peek().is("|")) {
      throw new CompileException(in.peek().at(), "the language has no guards: use if");
    }
    in.expect("=");
    Expr body = expression();
    if (!in.takeIf("where")) {
      return body;
    }
    reach(++depth);
    Expr.Let let = let();
    depth--;
    return new Expr.Block(body.at(), List.of(let), body);
  }

  private Expr.Let let() {
    List<Binding> bindings = new ArrayList<>();
    in.block(() -> binding(bindings));
    return new Expr.Let(bindings);
  }

  private void reach(int level) {
    deepest = Math.max(deepest, level);
    if (level > Expr.MAX_DEPTH) {
      throw new CompileException(
          in.peek().at(), "expressions may nest " + Expr.MAX_DEPTH + " deep at most");
    }
  }

  private Expr expression() {
    return operators(0);
  }

  private Expr operators(int leastPrecedence) {
    int outerDeepest = deepest;
    deepest = 0;
    reach(++depth);
    Expr left = negation(leastPrecedence);
    Fixity previous = new Fixity(-1, Fixity.Grouping.LEFT);
    while (atOperator()
        && Fixity.of(in.ahead(in.peek().is("`") ? 1 : 0).text()).precedence() >= leastPrecedence) {
      reach(deepest + 1);
      Expr.Name operator = operator();
      Fixity fixity = Fixity.of(operator.name());
      if (fixity.grouping() == Fixity.Grouping.NONE && fixity.equals(previous)) {
        throw new CompileException(
            operator.at(), "comparisons do not chain; use && or parentheses");
      }
      previous = fixity;
      Expr right =
          operators(fixity.precedence() + (fixity.grouping() == Fixity.Grouping.RIGHT ? 0 : 1));
      left = new Expr.Apply(operator.at(), operator, List.of(left, right));
    }
    depth--;
    deepest = Math.max(deepest, outerDeepest);
    return left;
  }

  /** Whether an operator is next, and does not end a section. */
  private boolean atOperator() {
    return in.peek().is("`")
        ? !in.ahead(3).is(")")
        : in.peek().kind() == Token.Kind.OPERATOR && !in.ahead(1).is(")");
  }

  private Expr.Name operator() {
    boolean quoted = in.takeIf("`");
    Token token =
        quoted && in.peek().kind() != Token.Kind.CONSTRUCTOR
            ? in.expect(Token.Kind.VARIABLE, "a name")
            : in.take();
    if (quoted) {
      in.expect("`");
    }
    return new Expr.Name(token.at(), token.text());
  }

  private Expr negation(int leastPrecedence) {
    if (!in.atOperator("-")) {
      return term();
    }
    Position at = in.take().at();
    Expr operand = operators(Math.max(leastPrecedence, Fixity.NEGATION + 1));
    return operand instanceof Expr.Literal literal
        ? new Expr.Literal(at, -literal.value())
        : standard(at, "-", List.of(new Expr.Literal(at, 0), operand));
  }

  private static Expr standard(Position at, String name, List<Expr> arguments) {
    return new Expr.Apply(at, new Expr.Standard(at, name), arguments);
  }

  private Expr term() {
    Position at = in.peek().at();
    if (in.takeIf("\\")) {
      List<String> parameters = patterns.binders();
      if (parameters.isEmpty()) {
        throw in.unexpected("a parameter");
      }
      in.expect("->");
      return new Expr.Lambda(at, parameters, expression());
    }
    if (in.takeIf("let")) {
      Expr.Let let = let();
      in.expect("in");
      return new Expr.Block(at, List.of(let), expression());
    }
    if (in.takeIf("if")) {
      return conditional(at);
    }
    if (in.takeIf("case")) {
      return choice(at);
    }
    if (in.takeIf("do")) {
      return sequence(at);
    }
    Expr function = atom();
    List<Expr> arguments = new ArrayList<>();
    while (startsAtom(in.peek())) {
      arguments.add(atom());
    }
    return arguments.isEmpty() ? function : new Expr.Apply(at, function, arguments);
  }

  private Expr conditional(Position at) {
    Expr condition = expression();
    in.expect("then");
    Expr yes = expression();
    in.expect("else");
    return Sugar.conditional(at, condition, yes, expression());
  }

  private Expr choice(Position at) {
    Expr scrutinee = expression();
    in.expect("of");
    List<Alternative> alternatives = new ArrayList<>();
    in.block(
        () -> {
          Expr.Pattern pattern = patterns.pattern();
          in.expect("->");
          alternatives.add(new Alternative(pattern, expression()));
        });
    return new Expr.Case(at, scrutinee, alternatives);
  }

  private Expr sequence(Position at) {
    List<Expr.Step> steps = new ArrayList<>();
    in.block(() -> steps.add(statement()));
    if (steps.removeLast() instanceof Expr.Bind last
        && last.pattern() instanceof Expr.AnyPattern any
        && any.name().equals(Patterns.WILDCARD)) {
      return new Expr.Block(at, steps, last.value());
    }
    throw new CompileException(at, "the last statement of a do must be an expression");
  }

  private Expr.Step statement() {
    Position at = in.peek().at();
    if (in.takeIf("let")) {
      Expr.Let let = let();
      return in.takeIf("in")
          ? Sugar.evaluating(at, new Expr.Block(at, List.of(let), expression()))
          : let;
    }
    if (!isArrowAhead()) {
      return Sugar.evaluating(at, expression());
    }
    Expr.Pattern pattern = patterns.pattern();
    in.expect("<-");
    return new Expr.Bind(pattern, expression());
  }

  /** Whether the rest of the line is what a pattern could be made of, up to an arrow. */
  private boolean isArrowAhead() {
    for (int distance = 0; ; distance++) {
      Token token = in.ahead(distance);
      boolean ends = token.kind() == Token.Kind.END || (distance > 0 && token.startsLine());
      if (ends || (token.kind() == Token.Kind.RESERVED && !"()[],_".contains(token.text()))) {
        return !ends && token.is("<-");
      }
    }
  }

  private static boolean startsAtom(Token token) {
    return switch (token.kind()) {
      case VARIABLE, CONSTRUCTOR, NUMBER, STRING -> true;
      default -> token.is("(") || token.is("[");
    };
  }

  private Expr atom() {
    if (!startsAtom(in.peek())) {
      throw in.unexpected("an expression");
    }
    Token token = in.take();
    return switch (token.kind()) {
      case NUMBER -> new Expr.Literal(token.at(), token.number());
      case STRING -> new Expr.Text(token.at(), token.text());
      case RESERVED -> token.is("(") ? parenthesised(token.at()) : bracketed(token.at());
      default -> new Expr.Name(token.at(), token.text());
    };
  }

  private Expr parenthesised(Position at) {
    if (in.takeIf(")")) {
      return new Expr.Standard(at, Patterns.tuple(0));
    }
    Expr inner;
    if (in.peek().is("`")
        || (in.peek().kind() == Token.Kind.OPERATOR
            && (!in.atOperator("-") || in.ahead(1).is(")")))) {
      Expr operator = operator();
      inner = in.peek().is(")") ? operator : standard(at, "flip", List.of(operator, expression()));
    } else {
      List<Expr> parts = separated(expression());
      inner =
          parts.size() == 1 ? parts.getFirst() : standard(at, Patterns.tuple(parts.size()), parts);
      if (parts.size() == 1 && (in.peek().is("`") || in.peek().kind() == Token.Kind.OPERATOR)) {
        inner = new Expr.Apply(at, operator(), parts);
      }
    }
    in.expect(")");
    return inner;
  }

  private Expr bracketed(Position at) {
    if (in.takeIf("]")) {
      return new Expr.ListOf(at, List.of());
    }
    Expr first = expression();
    Expr list;
    if (in.takeIf("..")) {
      list =
          in.peek().is("]")
              ? standard(at, "enumFrom", List.of(first))
              : standard(at, "enumFromTo", List.of(first, expression()));
    } else {
      list = new Expr.ListOf(at, separated(first));
    }
    in.expect("]");
    return list;
  }

  private List<Expr> separated(Expr first) {
    List<Expr> parts = new ArrayList<>(List.of(first));
    while (in.takeIf(",")) {
      parts.add(expression());
    }
    return parts;
  }
}
