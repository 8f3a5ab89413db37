package dev.gharial.runtime.stg;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The local variables that are in scope. Inner scopes extend a scope and never change it.
 *
 * <p>The scopes of one definition share a table, which shows the one that was asked last. The
 * compiler walks them depth first, so a look-up takes constant time however long the chain is.
 */
final class Scope {
  /** One binding of a name. Variables are compared by identity. */
  static final class Variable {}

  private final Map<String, Variable> variables;

  /** The outermost scope is its own outer one. */
  private final Scope outer;

  private final int depth;
  private final Table table;

  /** Makes an outermost scope, which is empty. */
  Scope() {
    variables = Map.of();
    outer = this;
    depth = 0;
    table = new Table(this);
  }

  private Scope(Map<String, Variable> variables, Scope outer) {
    this.variables = variables;
    this.outer = outer;
    depth = outer.depth + 1;
    table = outer.table;
  }

  /** This scope and a new variable for each name. */
  Scope with(List<String> names) {
    Map<String, Variable> fresh = new HashMap<>();
    names.forEach(name -> fresh.put(name, new Variable()));
    return new Scope(fresh, this);
  }

  /** This scope and another name for a variable. */
  Scope with(String name, Variable variable) {
    return new Scope(Map.of(name, variable), this);
  }

  @Nullable Variable find(String name) {
    table.show(this);
    ArrayDeque<Variable> bindings = table.bindings.get(name);
    return bindings == null ? null : bindings.peek();
  }

  Variable get(String name) {
    return Objects.requireNonNull(find(name));
  }

  /** The bindings of each name in one scope, innermost first. */
  private static final class Table {
    final Map<String, ArrayDeque<Variable>> bindings = new HashMap<>();
    private Scope shown;

    Table(Scope outermost) {
      shown = outermost;
    }

    void show(Scope scope) {
      if (shown == scope) {
        return;
      }
      ArrayDeque<Scope> entered = new ArrayDeque<>();
      for (Scope target = scope; shown != target; ) {
        if (shown.depth >= target.depth) {
          shown.variables.keySet().forEach(name -> bindingsOf(name).pop());
          shown = shown.outer;
        } else {
          entered.push(target);
          target = target.outer;
        }
      }
      for (Scope inner : entered) {
        inner.variables.forEach((name, variable) -> bindingsOf(name).push(variable));
      }
      shown = scope;
    }

    private ArrayDeque<Variable> bindingsOf(String name) {
      return bindings.computeIfAbsent(name, ignored -> new ArrayDeque<>(1));
    }
  }
}
