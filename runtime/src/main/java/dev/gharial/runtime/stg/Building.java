package dev.gharial.runtime.stg;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.code.Static;
import dev.gharial.runtime.stg.Operand.Atom;
import dev.gharial.runtime.stg.Operand.Register;
import dev.gharial.runtime.stg.Scope.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compiles what allocates without evaluating: arguments, constructors, lambdas and {@code let}.
 *
 * <p>An argument, a field or a binding becomes one of these objects:
 *
 * <ul>
 *   <li>A number, a constructor with all its fields, a tuple or {@code [a, b]} is a {@code
 *       CONSTRUCTOR}. It is static for a literal number or a constructor with no fields.
 *   <li>A sum, difference or product of numbers that the same function has already used as numbers
 *       is computed at once, and boxed only if it is stored or passed on.
 *   <li>A lambda, or a binding with parameters, is a {@code FUNCTION}, which is static at top
 *       level. Calling one with too few arguments makes a {@code PAP}.
 *   <li>A string is an {@code AP}. So is any other call whose parts are all names or numbers,
 *       unless it is arithmetic.
 *   <li>{@code case v of C a b -> a} is a {@code SELECTOR}, which the collector evaluates once
 *       {@code v} is evaluated. So is each variable of a pattern in a {@code let}.
 *   <li>Anything else is a {@code THUNK}, as are the constructors and calls of a {@code let} that
 *       are part of a cycle or refer to one.
 *   <li>A top-level definition without parameters is a {@code CAF}, unless it is a number or names
 *       a function.
 * </ul>
 */
final class Building {
  /** An object to allocate. */
  record Closure(long header, List<Atom> payload) {
    int bytes() {
      return (1 + payload.size()) * Memory.WORD_BYTES;
    }

    Operand tag() {
      return new Operand.Immediate(Closures.tag(header));
    }
  }

  /** A recursive group is allocated at once, so it must fit the smallest nursery chunk. */
  private static final int GROUP_BYTES = 32 << 10;

  private static final Atom NO_INDIRECTEE = new Operand.Word(Refs.NULL);

  private final Unit unit;

  Building(Unit unit) {
    this.unit = unit;
  }

  Register allocate(Closure closure) {
    Register object = new Register(true);
    unit.emit(
        Op.NEW,
        List.of(
            Operand.Frame.RETRY,
            new Operand.Def(object),
            new Operand.Word(closure.header),
            closure.tag()),
        Unit.counted(closure.payload));
    return object;
  }

  /** A reference to an expression, which is not evaluated. */
  Atom argument(Expr expr, Scope scope) {
    Variable variable = Unit.localOf(expr, scope);
    return variable != null ? unit.refOf(variable) : unit.refOf(delay(expr, scope));
  }

  List<Atom> arguments(List<Expr> exprs, Scope scope) {
    return exprs.stream().map(expr -> argument(expr, scope)).toList();
  }

  private Place delay(Expr written, Scope scope) {
    Expr expr = unit.simplify(written, scope);
    Place value = value(expr, scope);
    if (value != null) {
      return value;
    }
    if (unit.numbers.isCheap(expr, scope)) {
      return Place.bare(unit.numbers.compile(expr, scope));
    }
    Closure application = expr instanceof Expr.Apply apply ? application(apply, scope) : null;
    return Place.lazy(allocate(application != null ? application : closure(expr, scope)));
  }

  /** Builds an expression that needs no thunk, or returns null. It is not a local variable. */
  @Nullable Place value(Expr expr, Scope scope) {
    Global global = unit.globalOf(expr, scope);
    if (global != null) {
      Static object = unit.compiler.objectOf(global);
      Atom number = object.kind == Static.Kind.NUMBER ? new Operand.Word(object.value) : null;
      return new Place(new Operand.Reference(object), number, object.kind != Static.Kind.CAF);
    }
    return switch (expr) {
      case Expr.Literal literal -> Place.bare(new Operand.Word(literal.value()));
      case Expr.Lambda lambda -> Place.evaluated(allocate(closure(lambda, scope)));
      case Expr.ListOf list -> Place.evaluated(list(list, scope));
      case Expr.Apply apply -> construction(apply, scope);
      default -> null;
    };
  }

  private @Nullable Place construction(Expr.Apply apply, Scope scope) {
    Global global = unit.globalOf(apply.function(), scope);
    if (global == null || !global.isConstructor() || apply.arguments().size() < global.fields()) {
      return null;
    }
    long header = global.headerWith(apply.at(), apply.arguments().size());
    return Place.evaluated(allocate(new Closure(header, arguments(apply.arguments(), scope))));
  }

  private Atom list(Expr.ListOf list, Scope scope) {
    Atom rest = argument(Sugar.constant(list.at(), Builtin.NIL), scope);
    for (Expr element : list.elements().reversed()) {
      rest = allocate(new Closure(Builtin.CONS.header, List.of(argument(element, scope), rest)));
    }
    return rest;
  }

  /** A call whose parts all exist already needs no code of its own. */
  private @Nullable Closure application(Expr.Apply apply, Scope scope) {
    if (unit.numbers.isOperation(apply, scope)
        || !apply.parts().stream().allMatch(Building::exists)) {
      return null;
    }
    unit.compiler.noteArguments(apply.at(), apply.arguments().size());
    List<Atom> payload = new ArrayList<>(List.of(NO_INDIRECTEE));
    payload.addAll(arguments(apply.parts(), scope));
    payload.add(new Operand.Word(unit.site(apply.at()).value()));
    return new Closure(Headers.application(apply.arguments().size()), payload);
  }

  private static boolean exists(Expr expr) {
    return expr instanceof Expr.Name
        || expr instanceof Expr.Standard
        || expr instanceof Expr.Literal
        || (expr instanceof Expr.ListOf list && list.elements().isEmpty());
  }

  /** A function, a selector thunk or a thunk. All that it emits is the boxing of free variables. */
  private Closure closure(Expr expr, Scope scope) {
    Closure selector = expr instanceof Expr.Case choice ? selector(choice, scope) : null;
    if (selector != null) {
      return selector;
    }
    Unit.Compiled inner = unit.compileInner(scope, expr);
    int arity = inner.code().arity;
    List<Atom> payload = new ArrayList<>(arity == 0 ? List.of(NO_INDIRECTEE) : List.of());
    payload.add(new Operand.Reference(inner.code()));
    inner.free().forEach(variable -> payload.add(unit.refOf(variable)));
    int free = inner.free().size();
    return new Closure(arity == 0 ? Headers.thunk(free) : Headers.function(arity, free), payload);
  }

  private @Nullable Closure selector(Expr.Case choice, Scope scope) {
    Expr.Alternative only = choice.alternatives().getFirst();
    if (choice.alternatives().size() == 1
        && choice.scrutinee() instanceof Expr.Name
        && only.pattern() instanceof Expr.ConstructorPattern pattern
        && only.body() instanceof Expr.Name selected
        && pattern.fields().contains(selected.name())) {
      long header = unit.evaluation.headerOf(pattern, scope);
      long selection =
          Thunks.selection(
              header, pattern.fields().indexOf(selected.name()), unit.site(choice.at()).value());
      return new Closure(
          Thunks.SELECTOR,
          List.of(NO_INDIRECTEE, argument(choice.scrutinee(), scope), new Operand.Word(selection)));
    }
    return null;
  }

  /** Allocates a group of bindings, and returns the scope that has them. */
  Scope let(Expr.Let let, Scope outer) {
    List<Expr.Binding> bindings = let.bindings();
    Set<String> names = new HashSet<>();
    for (Expr.Binding binding : bindings) {
      if (!names.add(binding.name())) {
        throw Patterns.boundTwice(binding.at(), binding.name());
      }
    }
    Scope scope = outer.with(List.copyOf(names));
    Dependencies order = Dependencies.of(let, unit.compiler.mentions);
    for (Expr.Binding binding : order.independent()) {
      Variable same = Unit.localOf(binding.value(), scope);
      // Two names may share a register, since evaluating it in place suits both.
      unit.setPlace(
          scope.get(binding.name()),
          same != null ? unit.placeOf(same) : delay(binding.value(), scope));
    }
    if (!order.recursive().isEmpty()) {
      allocateTogether(order.recursive(), scope);
    }
    return scope;
  }

  private void allocateTogether(List<Expr.Binding> bindings, Scope scope) {
    List<Register> objects = new ArrayList<>();
    for (Expr.Binding binding : bindings) {
      objects.add(new Register(true));
      unit.setPlace(
          scope.get(binding.name()),
          new Place(objects.getLast(), null, binding.value() instanceof Expr.Lambda));
    }
    List<Closure> closures =
        bindings.stream().map(binding -> closure(binding.value(), scope)).toList();
    int bytes = closures.stream().mapToInt(Closure::bytes).sum();
    if (bytes > GROUP_BYTES) {
      throw new CompileException(
          bindings.getFirst().at(), "these recursive bindings take more than 32 KiB; split them");
    }
    unit.emit(Op.CHECK, Operand.Frame.RETRY, new Operand.Immediate(bytes));
    for (int i = 0; i < closures.size(); i++) {
      unit.emit(
          Op.RESERVE,
          new Operand.Def(objects.get(i)),
          new Operand.Immediate(closures.get(i).bytes()),
          closures.get(i).tag());
    }
    for (int i = 0; i < closures.size(); i++) {
      unit.emit(
          Op.FILL,
          List.of(objects.get(i), new Operand.Word(closures.get(i).header)),
          Unit.counted(closures.get(i).payload));
    }
  }
}
