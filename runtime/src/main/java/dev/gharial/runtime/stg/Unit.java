package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Static;
import dev.gharial.runtime.stg.Operand.Atom;
import dev.gharial.runtime.stg.Operand.Register;
import dev.gharial.runtime.stg.Scope.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The code of one function or thunk while it is being made, and where its variables are. */
final class Unit {
  /**
   * A finished unit, and the variables of the enclosing one that its closure must hold, in order.
   */
  record Compiled(Static code, List<Variable> free) {}

  final Compiler compiler;
  final Evaluation evaluation = new Evaluation(this);
  final Numbers numbers = new Numbers(this);
  final Building building = new Building(this);

  /** In a primitive's function: the site of the call. */
  final Register site = new Register(false);

  /** The top-level definition that it is part of. */
  private final Global owner;

  private final @Nullable Unit outer;
  private final List<Instruction> code = new ArrayList<>();
  private final Map<Variable, Place> places = new HashMap<>();
  private final Map<Variable, Place> free = new LinkedHashMap<>();

  /** Undoes each change to {@link #places}, newest last, as a branch ends. */
  private final List<Runnable> trail = new ArrayList<>();

  private Unit(Compiler compiler, Global owner, @Nullable Unit outer) {
    this.compiler = compiler;
    this.owner = owner;
    this.outer = outer;
  }

  /** Compiles a top-level definition, and returns its byte-code object. */
  static Static compile(Compiler compiler, Global global) {
    return new Unit(compiler, global, null)
        .compile(new Scope(), Objects.requireNonNull(global.definition()))
        .code();
  }

  Compiled compileInner(Scope scope, Expr expr) {
    return new Unit(compiler, owner, this).compile(scope, expr);
  }

  /** Compiles a lambda as a function, and anything else as a thunk. */
  private Compiled compile(Scope outerScope, Expr expr) {
    List<String> parameters = expr instanceof Expr.Lambda lambda ? lambda.parameters() : List.of();
    Expr body = expr instanceof Expr.Lambda lambda ? lambda.body() : expr;
    compiler.noteArguments(expr.at(), parameters.size());
    List<Operand> entry = new ArrayList<>(List.of(Operand.Frame.SIZE));
    code.add(new Instruction(parameters.isEmpty() ? Op.THUNK : Op.FUNCTION, entry));
    Scope scope = outerScope.with(parameters);
    if (!parameters.isEmpty()) {
      entry.addAll(counted(bindAll(scope, parameters)));
    }
    if (body instanceof Expr.Block block && block.result() instanceof Expr.Native) {
      emit(Op.SITE, new Operand.Def(site));
    }
    evaluation.compile(body, scope, Evaluation.TAIL);
    if (free.size() > Headers.MAX_FIELDS) {
      throw new CompileException(
          expr.at(), "a closure may have " + Headers.MAX_FIELDS + " free variables at most");
    }
    entry.addAll(
        counted(
            free.values().stream()
                .map(place -> new Operand.Def((Register) refOf(place)))
                .toList()));
    return new Compiled(
        compiler.assembler.add(expr.at(), parameters.size(), code), List.copyOf(free.keySet()));
  }

  /** Gives each of these variables a register, for an instruction to write. */
  List<Operand.Def> bindAll(Scope scope, List<String> names) {
    List<Operand.Def> defs = new ArrayList<>();
    for (String name : names) {
      Register register = new Register(true);
      defs.add(new Operand.Def(register));
      setPlace(scope.get(name), Place.lazy(register));
    }
    return defs;
  }

  static List<Operand> counted(List<? extends Operand> operands) {
    return Stream.<Operand>concat(
            Stream.of(new Operand.Immediate(operands.size())), operands.stream())
        .toList();
  }

  void emit(int op, Operand... operands) {
    emit(op, List.of(operands), List.of());
  }

  void emit(int op, List<? extends Operand> first, List<? extends Operand> rest) {
    List<Operand> operands = new ArrayList<>(first.size() + rest.size());
    operands.addAll(first);
    operands.addAll(rest);
    code.add(new Instruction(op, operands));
  }

  void mark(Operand.Label label) {
    label.index = code.size();
  }

  /** What a run-time error calls a place. The prelude's lines would tell a user nothing. */
  Operand.Immediate site(Position at) {
    String place = owner.isStandard() ? "in the prelude's '" + owner.name() + "'" : at.toString();
    return new Operand.Immediate(compiler.assembler.text(place));
  }

  /** Compiles code that is not always run, so that what it learns about variables is forgotten. */
  void branch(Runnable body) {
    int start = trail.size();
    body.run();
    while (trail.size() > start) {
      trail.removeLast().run();
    }
  }

  void setPlace(Variable variable, Place place) {
    Place before = places.put(variable, place);
    trail.add(() -> places.compute(variable, (ignored, now) -> before));
  }

  Place placeOf(Variable variable) {
    Place place = places.get(variable);
    return place != null ? place : free.computeIfAbsent(variable, this::capture);
  }

  boolean hasNumber(Variable variable) {
    Place place = places.get(variable);
    return place != null && place.number() != null;
  }

  private Place capture(Variable variable) {
    return new Place(
        new Register(true), null, Objects.requireNonNull(outer).placeOf(variable).isEvaluated());
  }

  static @Nullable Variable localOf(Expr expr, Scope scope) {
    return expr instanceof Expr.Name name ? scope.find(name.name()) : null;
  }

  @Nullable Global globalOf(Expr expr, Scope scope) {
    if (expr instanceof Expr.Standard standard) {
      return owner.home().prelude().find(expr.at(), standard.name());
    }
    return expr instanceof Expr.Name name && scope.find(name.name()) == null
        ? owner.home().find(expr.at(), name.name())
        : null;
  }

  /** The prelude's name for what a call with two arguments calls, or the empty string. */
  String operatorOf(Expr expr, Scope scope) {
    Global global =
        expr instanceof Expr.Apply apply && apply.arguments().size() == 2
            ? globalOf(apply.function(), scope)
            : null;
    return global != null && global.isStandard() ? global.name() : "";
  }

  /** Returns the same expression with sugar taken off its outermost form. */
  Expr simplify(Expr expr, Scope scope) {
    if (expr instanceof Expr.Text text) {
      Expr number = new Expr.Literal(expr.at(), compiler.assembler.text(text.value()));
      return new Expr.Apply(
          expr.at(), new Expr.Standard(expr.at(), "unpackCString#"), List.of(number));
    }
    if (!(expr instanceof Expr.Apply apply)) {
      return expr;
    }
    Expr expanded = Sugar.expand(expr.at(), operatorOf(expr, scope), apply.arguments());
    if (expanded != null) {
      return simplify(expanded, scope);
    }
    if (apply.function() instanceof Expr.Apply inner
        && inner.arguments().size() + apply.arguments().size() <= Headers.MAX_ARGUMENTS) {
      List<Expr> all =
          Stream.concat(inner.arguments().stream(), apply.arguments().stream()).toList();
      return simplify(new Expr.Apply(inner.at(), inner.function(), all), scope);
    }
    return expr;
  }

  /** A reference to a value, boxing it if it is only a bare number. */
  Atom refOf(Place place) {
    if (place.ref() != null) {
      return place.ref();
    }
    Atom number = Objects.requireNonNull(place.number());
    return number instanceof Operand.Word word
        ? new Operand.Reference(compiler.number(word.value()))
        : building.allocate(new Building.Closure(Builtin.INT.header, List.of(number)));
  }

  /** As {@link #refOf(Place)}, remembering the box. */
  Atom refOf(Variable variable) {
    Place place = placeOf(variable);
    Atom ref = refOf(place);
    if (place.ref() == null) {
      setPlace(variable, new Place(ref, place.number(), true));
    }
    return ref;
  }
}
