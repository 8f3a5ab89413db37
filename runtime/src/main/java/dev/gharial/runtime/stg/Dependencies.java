package dev.gharial.runtime.stg;

import dev.gharial.runtime.stg.Expr.Binding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * A {@code let}'s bindings, sorted into those that can be built one after another, and the rest.
 *
 * @param independent each refers only to earlier ones
 * @param recursive these are part of a cycle, or refer to one
 */
record Dependencies(List<Binding> independent, List<Binding> recursive) {
  static Dependencies of(Expr.Let let, Mentions mentions) {
    List<Binding> independent = new ArrayList<>();
    Map<String, List<Binding>> users = new HashMap<>();
    Map<String, Set<String>> needs = new HashMap<>();
    for (Binding binding : let.bindings()) {
      Set<String> used = new HashSet<>(mentions.of(binding, let));
      used.forEach(name -> users.computeIfAbsent(name, ignored -> new ArrayList<>()).add(binding));
      needs.put(binding.name(), used);
      if (used.isEmpty()) {
        independent.add(binding);
      }
    }
    for (int done = 0; done < independent.size(); done++) {
      String built = independent.get(done).name();
      for (Binding user : users.getOrDefault(built, List.of())) {
        Set<String> left = Objects.requireNonNull(needs.get(user.name()));
        if (left.remove(built) && left.isEmpty()) {
          independent.add(user);
        }
      }
    }
    List<Binding> recursive = new ArrayList<>(let.bindings());
    recursive.removeIf(binding -> Objects.requireNonNull(needs.get(binding.name())).isEmpty());
    return new Dependencies(independent, recursive);
  }
}
