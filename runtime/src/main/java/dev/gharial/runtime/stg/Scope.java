package dev.gharial.runtime.stg;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The local variables that are in scope: a list that inner scopes extend and never change. */
final class Scope {
  static final Scope EMPTY = new Scope(Map.of(), null);

  /** One binding of a name. Variables are compared by identity. */
  static final class Variable {}

  private final Map<String, Variable> variables;
  private final @Nullable Scope outer;

  private Scope(Map<String, Variable> variables, @Nullable Scope outer) {
    this.variables = variables;
    this.outer = outer;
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
    for (Scope scope = this; scope != null; scope = scope.outer) {
      Variable variable = scope.variables.get(name);
      if (variable != null) {
        return variable;
      }
    }
    return null;
  }

  Variable get(String name) {
    return Objects.requireNonNull(find(name));
  }
}
