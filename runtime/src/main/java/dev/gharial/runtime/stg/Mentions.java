package dev.gharial.runtime.stg;

import dev.gharial.runtime.stg.Expr.Binding;
import dev.gharial.runtime.stg.Scope.Variable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Finds which names of its own {@code let} each binding uses. One walk serves a {@code let} and all
 * those inside it, so deep nesting costs nothing extra.
 */
final class Mentions {
  /** A {@code let}, and where its names are noted while one of its bindings is being walked. */
  private static final class Group {
    Set<String> used = new HashSet<>();
  }

  private final IdentityHashMap<Binding, Set<String>> found = new IdentityHashMap<>();
  private final Map<Variable, Group> groups = new HashMap<>();

  Set<String> of(Binding binding, Expr.Let let) {
    if (!found.containsKey(binding)) {
      walk(let, new Scope());
    }
    return Objects.requireNonNull(found.get(binding));
  }

  private Scope walk(Expr.Let let, Scope outer) {
    List<String> names = let.bindings().stream().map(Binding::name).toList();
    Scope scope = outer.with(names);
    Group group = new Group();
    names.forEach(name -> groups.put(scope.get(name), group));
    for (Binding binding : let.bindings()) {
      group.used = new HashSet<>();
      found.put(binding, group.used);
      walk(binding.value(), scope);
    }
    names.forEach(name -> groups.remove(scope.get(name)));
    return scope;
  }

  private void walk(Expr expr, Scope scope) {
    switch (expr) {
      case Expr.Name name -> {
        Variable variable = scope.find(name.name());
        Group group = variable == null ? null : groups.get(variable);
        if (group != null) {
          group.used.add(name.name());
        }
      }
      case Expr.Lambda lambda -> walk(lambda.body(), scope.with(lambda.parameters()));
      case Expr.Case choice -> {
        walk(choice.scrutinee(), scope);
        choice.alternatives().forEach(each -> walk(each.body(), open(each.pattern(), scope)));
      }
      case Expr.Block block -> walk(block.result(), walkSteps(block, scope));
      case Expr.Apply apply -> apply.parts().forEach(part -> walk(part, scope));
      case Expr.ListOf list -> list.elements().forEach(element -> walk(element, scope));
      default -> {}
    }
  }

  private Scope walkSteps(Expr.Block block, Scope outer) {
    Scope scope = outer;
    for (Expr.Step step : block.steps()) {
      switch (step) {
        case Expr.Let let -> scope = walk(let, scope);
        case Expr.Bind bind -> {
          walk(bind.value(), scope);
          scope = open(bind.pattern(), scope);
        }
      }
    }
    return scope;
  }

  private static Scope open(Expr.Pattern pattern, Scope scope) {
    return switch (pattern) {
      case Expr.AnyPattern any -> scope.with(List.of(any.name()));
      case Expr.ConstructorPattern constructor -> scope.with(constructor.fields());
      default -> scope;
    };
  }
}
