package dev.gharial.runtime.stg;

import dev.gharial.kernels.layout.Header;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.stg.Expr.Alternative;
import dev.gharial.runtime.stg.Operand.Atom;
import dev.gharial.runtime.stg.Operand.Label;
import dev.gharial.runtime.stg.Operand.Register;
import dev.gharial.runtime.stg.Scope.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Compiles what evaluates: calls, {@code case} and the steps of a block. */
final class Evaluation {
  /** Where a value goes: into a register and on to a label, or if {@link #TAIL} to the caller. */
  record Destination(Register register, Label next) {}

  static final Destination TAIL = new Destination(new Register(true), new Label());

  private final Unit unit;

  Evaluation(Unit unit) {
    this.unit = unit;
  }

  /** Evaluates an expression and sends it on. The code never falls off its end. */
  void compile(Expr written, Scope scope, Destination to) {
    Expr expr = unit.simplify(written, scope);
    if (expr instanceof Expr.Block block) {
      compile(block.result(), steps(block, scope), to);
    } else if (expr instanceof Expr.Case choice) {
      choose(choice, scope, to);
    } else if (unit.numbers.isComparison(expr, scope)) {
      Position at = expr.at();
      compile(
          Sugar.conditional(
              at, expr, Sugar.constant(at, Builtin.TRUE), Sugar.constant(at, Builtin.FALSE)),
          scope,
          to);
    } else if (expr instanceof Expr.Native primitive) {
      List<Atom> arguments =
          primitive.parameters().stream().map(name -> unit.refOf(scope.get(name))).toList();
      unit.emit(
          Op.PRIMITIVE,
          List.of(Operand.Frame.RETRY, new Operand.Immediate(primitive.primitive()), unit.site),
          arguments);
    } else if (to == TAIL) {
      compileTail(expr, scope);
    } else {
      unit.emit(Op.MOVE, new Operand.Def(to.register), unit.refOf(force(expr, scope)));
      unit.emit(Op.JUMP, to.next);
    }
  }

  private void compileTail(Expr expr, Scope scope) {
    Place place = withoutCall(expr, scope);
    if (place == null) {
      call(Op.TAIL_CALL, Operand.Frame.SIZE, (Expr.Apply) expr, scope);
    } else {
      unit.emit(Op.RETURN, Operand.Frame.SIZE, unit.refOf(place));
    }
  }

  /** The place of an expression that is neither a call nor a choice; it may be a thunk. */
  private @Nullable Place withoutCall(Expr expr, Scope scope) {
    Variable variable = Unit.localOf(expr, scope);
    if (variable != null) {
      return unit.placeOf(variable);
    }
    return unit.numbers.isArithmetic(expr, scope)
        ? Place.bare(unit.numbers.compile(expr, scope))
        : unit.building.value(expr, scope);
  }

  private void call(int op, Operand frame, Expr.Apply apply, Scope scope) {
    unit.compiler.noteArguments(apply.at(), apply.arguments().size());
    Atom function = unit.building.argument(apply.function(), scope);
    List<Atom> arguments = unit.building.arguments(apply.arguments(), scope);
    unit.emit(op, List.of(frame, unit.site(apply.at()), function), Unit.counted(arguments));
  }

  /** Evaluates an expression, and goes on. */
  Place force(Expr written, Scope scope) {
    Expr expr = unit.simplify(written, scope);
    Register result = new Register(true);
    if (expr instanceof Expr.Block block) {
      return force(block.result(), steps(block, scope));
    }
    if (expr instanceof Expr.Case || unit.numbers.isComparison(expr, scope)) {
      Destination join = new Destination(result, new Label());
      unit.branch(() -> compile(expr, scope, join));
      unit.mark(join.next);
      return Place.evaluated(result);
    }
    Place place = withoutCall(expr, scope);
    if (place == null) {
      call(Op.CALL, Operand.Frame.AFTER, (Expr.Apply) expr, scope);
    } else if (place.isEvaluated()) {
      return place;
    } else {
      unit.emit(Op.EVAL, Operand.Frame.AFTER, unit.refOf(place));
      // The value takes the thunk's slot, so the frame does not hold the thunk while it is
      // evaluated.
      result = place.ref() instanceof Register own ? own : result;
    }
    unit.emit(Op.RESULT, new Operand.Def(result));
    Variable variable = Unit.localOf(expr, scope);
    if (variable != null) {
      unit.setPlace(variable, Place.evaluated(result));
    }
    return Place.evaluated(result);
  }

  private Scope steps(Expr.Block block, Scope outer) {
    Scope scope = outer;
    for (Expr.Step step : block.steps()) {
      scope =
          switch (step) {
            case Expr.Let let -> unit.building.let(let, scope);
            case Expr.Bind bind -> bind(bind, scope);
          };
    }
    return scope;
  }

  private Scope bind(Expr.Bind bind, Scope scope) {
    Variable subject = subject(bind.value(), scope);
    if (!(bind.pattern() instanceof Expr.AnyPattern)) {
      Label matched = new Label();
      dispatch(subject, List.of(bind.pattern()), List.of(matched), scope);
      noMatch(bind.pattern().at(), subject);
      unit.mark(matched);
    }
    return open(bind.pattern(), subject, scope);
  }

  /** Evaluates what is to be matched, and returns a variable for it. */
  private Variable subject(Expr expr, Scope scope) {
    Place place = force(expr, scope);
    Variable variable = Unit.localOf(expr, scope);
    if (variable == null) {
      variable = new Variable();
      unit.setPlace(variable, place);
    }
    return variable;
  }

  private void choose(Expr.Case choice, Scope scope, Destination to) {
    List<Alternative> alternatives = choice.alternatives();
    Expr scrutinee = unit.simplify(choice.scrutinee(), scope);
    if (isConditional(choice)) {
      Label otherwise = new Label();
      test(scrutinee, scope, otherwise);
      unit.branch(() -> compile(alternatives.getFirst().body(), scope, to));
      unit.mark(otherwise);
      unit.branch(() -> compile(alternatives.getLast().body(), scope, to));
      return;
    }
    Variable subject = subject(scrutinee, scope);
    List<Expr.Pattern> patterns = alternatives.stream().map(Alternative::pattern).toList();
    List<Label> labels = patterns.stream().map(ignored -> new Label()).toList();
    dispatch(subject, patterns, labels, scope);
    if (!(patterns.getLast() instanceof Expr.AnyPattern)) {
      noMatch(choice.at(), subject);
    }
    // The last comes first, since a default alternative is reached by going on.
    for (int i = alternatives.size() - 1; i >= 0; i--) {
      Alternative alternative = alternatives.get(i);
      unit.mark(labels.get(i));
      unit.branch(
          () -> compile(alternative.body(), open(alternative.pattern(), subject, scope), to));
    }
  }

  private static boolean isConditional(Expr.Case choice) {
    return choice.alternatives().getFirst().pattern() instanceof Expr.ConstructorPattern pattern
        && isConstant(pattern.constructor(), Builtin.TRUE);
  }

  /** Only {@link Sugar} names a truth value in this way. */
  private static boolean isConstant(Expr expr, Builtin constructor) {
    return expr instanceof Expr.Standard standard && standard.name().equals(constructor.label);
  }

  /**
   * Goes on if a condition is true, and jumps if it is false. What it learns holds in both cases.
   */
  private void test(Expr condition, Scope scope, Label otherwise) {
    if (unit.numbers.isComparison(condition, scope)) {
      unit.numbers.compare((Expr.Apply) condition, scope, otherwise);
      return;
    }
    if (condition instanceof Expr.Case both
        && isConditional(both)
        && isConstant(both.alternatives().getLast().body(), Builtin.FALSE)) {
      test(unit.simplify(both.scrutinee(), scope), scope, otherwise);
      unit.branch(
          () ->
              test(unit.simplify(both.alternatives().getFirst().body(), scope), scope, otherwise));
      return;
    }
    Variable subject = subject(condition, scope);
    Label holds = new Label();
    match(
        subject, List.of(info(Builtin.TRUE.header), holds, info(Builtin.FALSE.header), otherwise));
    noMatch(condition.at(), subject);
    unit.mark(holds);
  }

  private static Operand info(long header) {
    return new Operand.Immediate((int) Header.info(header));
  }

  private void match(Variable subject, List<Operand> table) {
    unit.emit(
        Op.MATCH, List.of(unit.refOf(subject), new Operand.Immediate(table.size() / 2)), table);
  }

  /**
   * Jumps to the label of the first pattern that matches, and goes on if there is none or a
   * default.
   */
  private void dispatch(
      Variable subject, List<Expr.Pattern> patterns, List<Label> labels, Scope scope) {
    List<Operand> table = new ArrayList<>();
    for (int i = 0; i < patterns.size(); i++) {
      Expr.Pattern pattern = patterns.get(i);
      if (i > 0 && patterns.get(i - 1) instanceof Expr.AnyPattern) {
        throw new CompileException(
            pattern.at(), "this alternative comes after one that matches everything");
      }
      if (!(pattern instanceof Expr.AnyPattern)
          && pattern.getClass() != patterns.getFirst().getClass()) {
        throw new CompileException(
            pattern.at(), "one case cannot match both numbers and constructors");
      }
      if (pattern instanceof Expr.ConstructorPattern constructor) {
        table.addAll(List.of(info(headerOf(constructor, scope)), labels.get(i)));
      } else if (pattern instanceof Expr.NumberPattern number) {
        Atom value =
            unit.numbers.compile(
                new Expr.Name(pattern.at(), "subject"), scope.with("subject", subject));
        unit.numbers.jumpUnless(
            Op.LESS | Op.GREATER, value, new Operand.Word(number.value()), labels.get(i));
      }
    }
    if (!table.isEmpty()) {
      match(subject, table);
    }
  }

  private void noMatch(Position at, Variable subject) {
    unit.emit(Op.NO_MATCH, Operand.Frame.SIZE, unit.site(at), unit.refOf(unit.placeOf(subject)));
  }

  /** Binds the variables of a pattern that has matched. */
  private Scope open(Expr.Pattern pattern, Variable subject, Scope outer) {
    if (pattern instanceof Expr.ConstructorPattern constructor && !constructor.fields().isEmpty()) {
      Scope scope = outer.with(constructor.fields());
      unit.emit(
          Op.FIELDS,
          List.of(unit.refOf(subject)),
          Unit.counted(unit.bindAll(scope, constructor.fields())));
      return scope;
    }
    return pattern instanceof Expr.AnyPattern any && !any.name().equals(Patterns.WILDCARD)
        ? outer.with(any.name(), subject)
        : outer;
  }

  long headerOf(Expr.ConstructorPattern pattern, Scope scope) {
    Global global = Objects.requireNonNull(unit.globalOf(pattern.constructor(), scope));
    return global.headerWith(pattern.at(), pattern.fields().size());
  }
}
