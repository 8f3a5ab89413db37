package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Arithmetic;
import dev.gharial.runtime.code.Op;
import dev.gharial.runtime.stg.Operand.Atom;
import dev.gharial.runtime.stg.Operand.Label;
import dev.gharial.runtime.stg.Operand.Register;
import dev.gharial.runtime.stg.Scope.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Compiles arithmetic and comparisons on bare numbers, which are boxed only if they escape. */
final class Numbers {
  /** These cannot fail, so on numbers that are at hand they are cheaper done than delayed. */
  private static final Map<String, Integer> SIMPLE =
      Map.of("+", Op.ADD, "-", Op.SUBTRACT, "*", Op.MULTIPLY);

  private static final Map<String, Arithmetic> OTHERS = new HashMap<>();

  /** With a {@code #}, these give 1 or 0 as GHC's do. */
  private static final Map<String, Integer> COMPARISONS =
      Map.of(
          "==",
          Op.EQUAL,
          "/=",
          Op.LESS | Op.GREATER,
          "<",
          Op.LESS,
          "<=",
          Op.LESS | Op.EQUAL,
          ">",
          Op.GREATER,
          ">=",
          Op.GREATER | Op.EQUAL);

  static {
    for (Arithmetic operation : Arithmetic.values()) {
      operation.names.forEach(name -> OTHERS.put(name, operation));
    }
  }

  private final Unit unit;

  Numbers(Unit unit) {
    this.unit = unit;
  }

  static List<String> operators() {
    Stream<String> signs = Stream.concat(SIMPLE.keySet().stream(), COMPARISONS.keySet().stream());
    return Stream.concat(
            signs.flatMap(name -> Stream.of(name, name + "#")), OTHERS.keySet().stream())
        .toList();
  }

  /** Whether an expression is a call that gives a number. */
  boolean isArithmetic(Expr expr, Scope scope) {
    String operator = unit.operatorOf(expr, scope);
    return SIMPLE.containsKey(plain(operator))
        || OTHERS.containsKey(operator)
        || (operator.endsWith("#") && outcomes(operator) != 0);
  }

  /** Whether it is a call that compares, and gives {@code True} or {@code False}. */
  boolean isComparison(Expr expr, Scope scope) {
    return COMPARISONS.containsKey(unit.operatorOf(expr, scope));
  }

  boolean isOperation(Expr expr, Scope scope) {
    return isArithmetic(expr, scope) || isComparison(expr, scope);
  }

  private static int outcomes(String operator) {
    return COMPARISONS.getOrDefault(plain(operator), 0);
  }

  private static String plain(String operator) {
    return operator.replace("#", "");
  }

  boolean isCheap(Expr expr, Scope scope) {
    Variable variable = Unit.localOf(expr, scope);
    if (variable != null) {
      return unit.hasNumber(variable);
    }
    return expr instanceof Expr.Literal
        || (SIMPLE.containsKey(plain(unit.operatorOf(expr, scope)))
            && ((Expr.Apply) expr)
                .arguments().stream().allMatch(operand -> isCheap(operand, scope)));
  }

  /** Evaluates an expression to a bare number. */
  Atom compile(Expr written, Scope scope) {
    Expr expr = unit.simplify(written, scope);
    if (isArithmetic(expr, scope)) {
      return operation((Expr.Apply) expr, scope);
    }
    Place place = unit.evaluation.force(expr, scope);
    if (place.number() != null) {
      return place.number();
    }
    Register number = new Register(false);
    unit.emit(
        Op.UNBOX,
        new Operand.Def(number),
        unit.refOf(place),
        Operand.Frame.SIZE,
        unit.site(expr.at()));
    Variable variable = Unit.localOf(expr, scope);
    if (variable != null) {
      unit.setPlace(variable, new Place(place.ref(), number, true));
    }
    return number;
  }

  private Atom operation(Expr.Apply apply, Scope scope) {
    String operator = unit.operatorOf(apply, scope);
    Register result = new Register(false);
    Operand.Def def = new Operand.Def(result);
    Atom left = compile(apply.arguments().getFirst(), scope);
    Atom right = compile(apply.arguments().getLast(), scope);
    Integer simple = SIMPLE.get(plain(operator));
    Arithmetic other = OTHERS.get(operator);
    if (simple != null) {
      unit.emit(simple, def, left, right);
    } else if (other != null) {
      unit.emit(
          Op.ARITHMETIC,
          def,
          left,
          right,
          new Operand.Immediate(other.ordinal()),
          Operand.Frame.SIZE);
    } else {
      Label end = new Label();
      unit.emit(Op.MOVE, def, new Operand.Word(0));
      jumpUnless(outcomes(operator), left, right, end);
      unit.emit(Op.MOVE, def, new Operand.Word(1));
      unit.mark(end);
    }
    return result;
  }

  /** Compiles a comparison that goes on if it holds, and otherwise jumps. */
  void compare(Expr.Apply apply, Scope scope, Label otherwise) {
    Atom left = compile(apply.arguments().getFirst(), scope);
    Atom right = compile(apply.arguments().getLast(), scope);
    jumpUnless(outcomes(unit.operatorOf(apply, scope)), left, right, otherwise);
  }

  void jumpUnless(int outcomes, Atom left, Atom right, Label target) {
    unit.emit(Op.COMPARE, new Operand.Immediate(outcomes), left, right, target);
  }
}
