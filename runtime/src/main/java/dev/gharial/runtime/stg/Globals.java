package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Builtin;
import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.machine.Primitive;
import dev.gharial.runtime.machine.Primitives;
import dev.gharial.runtime.objects.Constructors;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The top-level names of the prelude, or of a program, whose own hide the prelude's. */
final class Globals {
  static final Position BUILT_IN = new Position("prelude.stg", 1, 1);

  /** Each takes an info table, which the process never frees. */
  private static final int MAX_CONSTRUCTORS = 10_000;

  private final Map<String, Global> names = new LinkedHashMap<>();
  private final @Nullable Globals outer;

  private Globals(@Nullable Globals outer) {
    this.outer = outer;
  }

  static Globals prelude(Module module) {
    Globals prelude = new Globals(null);
    for (Builtin builtin : Builtin.values()) {
      if (builtin.isOpen) {
        prelude.addConstructor(BUILT_IN, builtin.label, builtin.header, builtin.fields);
      }
    }
    for (String operator : Numbers.operators()) {
      prelude.define(BUILT_IN, operator, Sugar.saturating(BUILT_IN, operator, 2));
    }
    for (int i = 0; i < Primitives.ALL.size(); i++) {
      int index = i;
      Primitive primitive = Primitives.ALL.get(i);
      Function<List<String>, Expr> body =
          parameters -> new Expr.Native(BUILT_IN, index, parameters);
      prelude.define(
          BUILT_IN, primitive.name(), Sugar.function(BUILT_IN, primitive.strictness(), body));
    }
    return prelude.with(module);
  }

  Globals program(Module module) {
    return new Globals(this).with(module);
  }

  private Globals with(Module module) {
    if (module.constructors().size() > MAX_CONSTRUCTORS) {
      throw new CompileException(
          module.constructors().get(MAX_CONSTRUCTORS).at(),
          "a program may have " + MAX_CONSTRUCTORS + " constructors at most");
    }
    for (Module.Constructor each : module.constructors()) {
      declare(each.at(), each.name(), each.fields(), each.number());
    }
    module.bindings().forEach(each -> define(each.at(), each.name(), each.value()));
    return this;
  }

  private void declare(Position at, String name, int fields, int number) {
    if (fields > Headers.MAX_FIELDS) {
      throw new CompileException(
          at, "a constructor may have " + Headers.MAX_FIELDS + " fields at most");
    }
    addConstructor(at, name, Constructors.header(name, "p".repeat(fields), number), fields);
  }

  private void addConstructor(Position at, String name, long header, int fields) {
    Expr function = fields == 0 ? null : Sugar.saturating(at, name, fields);
    add(new Global(at, name, this, function, header, fields));
  }

  private void define(Position at, String name, Expr definition) {
    add(new Global(at, name, this, definition, 0, 0));
  }

  private void add(Global global) {
    Global earlier = names.putIfAbsent(global.name(), global);
    if (earlier != null) {
      String hint = global.isConstructor() ? "" : "; a function has one equation, so use case";
      throw new CompileException(
          global.at(),
          "'" + global.name() + "' is already defined on line " + earlier.at().line() + hint);
    }
  }

  boolean isPrelude() {
    return outer == null;
  }

  Globals prelude() {
    return outer == null ? this : outer;
  }

  Collection<Global> own() {
    return names.values();
  }

  boolean defines(String name) {
    return names.containsKey(name);
  }

  Global find(Position at, String name) {
    if (outer == null && name.startsWith("(,") && !defines(name)) {
      declare(at, name, name.length() - 1, 0);
    }
    Global global = names.get(name);
    if (global != null) {
      return global;
    }
    if (outer == null) {
      throw new CompileException(at, "'" + name + "' is not defined");
    }
    return outer.find(at, name);
  }
}
