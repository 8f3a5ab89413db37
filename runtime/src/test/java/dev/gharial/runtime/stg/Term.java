package dev.gharial.runtime.stg;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A random expression that ends, with its meaning: call by need, written directly in Java. Some of
 * its parts print, so the order and the number of evaluations are compared as well as the value.
 */
record Term(String text, Function<Map<String, Lazy>, Object> meaning) {
  /**
   * A number is a {@link Long}, a list a {@link Cell} or {@link #NIL}, a function a {@link Code}.
   */
  enum Type {
    NUMBER,
    LIST,
    FUNCTION
  }

  record Cell(Lazy head, Lazy tail) {}

  record Code(Function<Lazy, Object> body) {}

  /** A shared, delayed value. */
  static final class Lazy {
    private final Supplier<Object> work;
    private Object value;

    Lazy(Supplier<Object> work) {
      this.work = work;
    }

    Object get() {
      if (value == null) {
        value = work.get();
      }
      return value;
    }
  }

  static final Object NIL = new Object();

  /** What the generated text refers to. {@code noted} allocates, so that collections are common. */
  static final String DEFINITIONS =
      """
      noted n x = do { print n; length [1 .. 20 * n]; x }
      twice f x = f (f x)
      """;

  Object in(Map<String, Lazy> values) {
    return meaning.apply(values);
  }

  long number(Map<String, Lazy> values) {
    return (Long) in(values);
  }

  Lazy delayed(Map<String, Lazy> values) {
    return new Lazy(() -> in(values));
  }

  private static <T> Map<String, T> with(Map<String, T> map, String name, T value) {
    Map<String, T> extended = new HashMap<>(map);
    extended.put(name, value);
    return extended;
  }

  /** Makes terms, whose meanings print to {@link #printed}. */
  static final class Generator {
    final StringBuilder printed = new StringBuilder();
    private final Random random;

    Generator(long seed) {
      random = new Random(seed);
    }

    private static Term term(Function<Map<String, Lazy>, Object> meaning, Object... parts) {
      List<String> words = new ArrayList<>();
      for (Object part : parts) {
        words.add(part instanceof Term inner ? inner.text : part.toString());
      }
      return new Term("(" + String.join(" ", words) + ")", meaning);
    }

    /** There are few names, so that they often hide each other. */
    private String name() {
      return "v" + random.nextInt(6);
    }

    private String nameOtherThan(String taken) {
      String name = name();
      return name.equals(taken) ? "w" : name;
    }

    Term any(Type type, Map<String, Type> scope, int depth) {
      if (depth <= 0) {
        List<String> names =
            scope.keySet().stream().filter(name -> scope.get(name) == type).sorted().toList();
        if (!names.isEmpty() && random.nextInt(6) > 0) {
          String name = names.get(random.nextInt(names.size()));
          return term(values -> values.get(name).get(), name);
        }
        return leaf(type);
      }
      int less = depth - 1 - random.nextInt(2);
      return switch (random.nextInt(12)) {
        case 0, 1 -> let(type, scope, less);
        case 2, 3 -> bind(type, scope, less);
        case 4 -> conditional(type, scope, less);
        case 5 -> listCase(type, scope, less);
        case 6 -> numberCase(type, scope, less);
        case 7 -> noted(any(type, scope, less));
        default ->
            switch (type) {
              case NUMBER -> random.nextInt(3) == 0 ? call(scope, less) : arithmetic(scope, less);
              case LIST -> random.nextInt(4) == 0 ? cycle(scope, less) : cons(scope, less);
              case FUNCTION -> random.nextInt(4) == 0 ? partial(scope, less) : lambda(scope, less);
            };
      };
    }

    private Term leaf(Type type) {
      long n = random.nextInt(-2, 4);
      return switch (type) {
        case NUMBER -> term(values -> n, n);
        case LIST -> term(values -> NIL, "[]");
        case FUNCTION -> term(values -> new Code(x -> (Long) x.get() + n), "+", n);
      };
    }

    private Term noted(Term inner) {
      int n = random.nextInt(20);
      return term(
          values -> {
            printed.append(n).append('\n');
            return inner.in(values);
          },
          "noted",
          n,
          inner);
    }

    private Term let(Type type, Map<String, Type> scope, int depth) {
      String name = name();
      Type bound = Type.values()[random.nextInt(3)];
      // The binding would see itself, so it must not use its own name.
      Term value = any(bound, with(scope, name, null), depth);
      Term body = any(type, with(scope, name, bound), depth + 1);
      return term(
          values -> body.in(with(values, name, value.delayed(values))),
          "let",
          name,
          "=",
          value,
          "in",
          body);
    }

    private Term bind(Type type, Map<String, Type> scope, int depth) {
      String name = name();
      Type bound = Type.values()[random.nextInt(3)];
      Term value = any(bound, scope, depth);
      Term body = any(type, with(scope, name, bound), depth + 1);
      return term(
          values -> {
            Object result = value.in(values);
            return body.in(with(values, name, new Lazy(() -> result)));
          },
          "do {",
          name,
          "<-",
          value,
          ";",
          body,
          "}");
    }

    private Term condition(Map<String, Type> scope, int depth) {
      if (depth > 0 && random.nextBoolean()) {
        Term a = condition(scope, depth - 2);
        Term b = condition(scope, depth - 2);
        return random.nextBoolean()
            ? term(values -> (Boolean) a.in(values) && (Boolean) b.in(values), a, "&&", b)
            : term(values -> (Boolean) a.in(values) || (Boolean) b.in(values), a, "||", b);
      }
      Term a = any(Type.NUMBER, scope, depth - 1);
      Term b = any(Type.NUMBER, scope, depth - 1);
      return random.nextBoolean()
          ? term(values -> a.number(values) <= b.number(values), a, "<=", b)
          : term(values -> a.number(values) != b.number(values), a, "/=", b);
    }

    private Term conditional(Type type, Map<String, Type> scope, int depth) {
      Term test = condition(scope, depth);
      Term yes = any(type, scope, depth);
      Term no = any(type, scope, depth);
      return term(
          values -> ((Boolean) test.in(values) ? yes : no).in(values),
          "if",
          test,
          "then",
          yes,
          "else",
          no);
    }

    private Term listCase(Type type, Map<String, Type> scope, int depth) {
      String head = name();
      String tail = nameOtherThan(head);
      Term list = any(Type.LIST, scope, depth);
      Term empty = any(type, scope, depth);
      Term full = any(type, with(with(scope, head, Type.NUMBER), tail, Type.LIST), depth);
      return term(
          values ->
              list.in(values) instanceof Cell cell
                  ? full.in(with(with(values, head, cell.head), tail, cell.tail))
                  : empty.in(values),
          "case",
          list,
          "of { [] ->",
          empty,
          ";",
          head,
          ":",
          tail,
          "->",
          full,
          "}");
    }

    private Term numberCase(Type type, Map<String, Type> scope, int depth) {
      String name = name();
      int literal = random.nextInt(-1, 3);
      Term subject = any(Type.NUMBER, scope, depth);
      Term equal = any(type, scope, depth);
      Term other = any(type, with(scope, name, Type.NUMBER), depth);
      return term(
          values -> {
            long n = subject.number(values);
            return n == literal
                ? equal.in(values)
                : other.in(with(values, name, new Lazy(() -> n)));
          },
          "case",
          subject,
          "of {",
          literal,
          "->",
          equal,
          ";",
          name,
          "->",
          other,
          "}");
    }

    private Term arithmetic(Map<String, Type> scope, int depth) {
      Term a = any(Type.NUMBER, scope, depth);
      Term b = any(Type.NUMBER, scope, depth);
      return switch (random.nextInt(5)) {
        case 0 -> term(values -> a.number(values) + b.number(values), a, "+", b);
        case 1 -> term(values -> a.number(values) - b.number(values), a, "-", b);
        case 2 -> term(values -> a.number(values) * b.number(values), a, "*", b);
        case 3 -> term(values -> a.number(values) ^ b.number(values), a, "`xor`", b);
        default -> term(values -> a.number(values) < b.number(values) ? 1L : 0L, a, "<#", b);
      };
    }

    private Term call(Map<String, Type> scope, int depth) {
      Term function = any(Type.FUNCTION, scope, depth);
      Term argument = any(Type.NUMBER, scope, depth);
      return term(
          values -> ((Code) function.in(values)).body.apply(argument.delayed(values)),
          function,
          random.nextBoolean() ? "$" : "",
          argument);
    }

    private Term lambda(Map<String, Type> scope, int depth) {
      String name = name();
      Term body = any(Type.NUMBER, with(scope, name, Type.NUMBER), depth);
      return term(values -> new Code(x -> body.in(with(values, name, x))), "\\", name, "->", body);
    }

    private Term partial(Map<String, Type> scope, int depth) {
      Term function = any(Type.FUNCTION, scope, depth);
      return term(
          values -> {
            Lazy f = function.delayed(values);
            Function<Lazy, Object> once = x -> ((Code) f.get()).body.apply(x);
            return new Code(x -> once.apply(new Lazy(() -> once.apply(x))));
          },
          "twice",
          function);
    }

    private Term cons(Map<String, Type> scope, int depth) {
      Term head = any(Type.NUMBER, scope, depth);
      Term tail = any(Type.LIST, scope, depth);
      return term(values -> new Cell(head.delayed(values), tail.delayed(values)), head, ":", tail);
    }

    /** A list that is its own tail, reached through a selector. */
    private Term cycle(Map<String, Type> scope, int depth) {
      Term head = any(Type.NUMBER, scope, depth);
      return term(
          values -> {
            Cell[] cell = new Cell[1];
            cell[0] = new Cell(head.delayed(values), new Lazy(() -> cell[0]));
            return cell[0];
          },
          "let { (ring, _) = (",
          head,
          ": ring, 0) } in ring");
    }
  }
}
