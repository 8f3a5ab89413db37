package dev.gharial.runtime.stg;

import dev.gharial.runtime.stg.Expr.Binding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Sorts a {@code let}'s bindings into those that can be built one after another, and the rest. */
final class Dependencies {
  private final List<Binding> independent = new ArrayList<>();
  private final List<Binding> recursive;

  Dependencies(Expr.Let let, Mentions mentions) {
    List<Binding> bindings = let.bindings();
    Map<String, List<Binding>> users = new HashMap<>();
    bindings.forEach(binding -> users.put(binding.name(), new ArrayList<>()));
    Map<String, Set<String>> needs = new HashMap<>();
    for (Binding binding : bindings) {
      Set<String> used = new HashSet<>(mentions.of(binding, let));
      used.forEach(name -> Objects.requireNonNull(users.get(name)).add(binding));
      needs.put(binding.name(), used);
      if (used.isEmpty()) {
        independent.add(binding);
      }
    }
    for (int done = 0; done < independent.size(); done++) {
      String built = independent.get(done).name();
      for (Binding user : Objects.requireNonNull(users.get(built))) {
        Set<String> left = Objects.requireNonNull(needs.get(user.name()));
        if (left.remove(built) && left.isEmpty()) {
          independent.add(user);
        }
      }
    }
    recursive =
        bindings.stream()
            .filter(binding -> !Objects.requireNonNull(needs.get(binding.name())).isEmpty())
            .toList();
  }

  /** Each refers only to earlier ones. */
  List<Binding> independent() {
    return independent;
  }

  /** These are part of a cycle, or refer to one. */
  List<Binding> recursive() {
    return recursive;
  }
}
