package dev.gharial.runtime.stg;

import dev.gharial.runtime.code.Headers;
import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.code.Static;
import dev.gharial.runtime.threads.Waiting;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.FutureTask;

/** Compiles a program, with as much of the prelude as it uses. */
public final class Compiler {
  /** Enough for {@link Expr#MAX_DEPTH}, whatever stack the caller has. */
  private static final long STACK_BYTES = 64L << 20;

  final Assembler assembler = new Assembler();
  final Mentions mentions = new Mentions();
  private final ArrayDeque<Global> pending = new ArrayDeque<>();
  private final Map<Long, Static> numbers = new HashMap<>();
  private final List<Program.Binding> bindings = new ArrayList<>();
  private int mostArguments = 1;

  /** A global gets its object when it is first used, which is what gets it compiled. */
  private final IdentityHashMap<Global, Static> objects = new IdentityHashMap<>();

  private Compiler() {}

  /**
   * Compiles a source.
   *
   * @throws CompileException at its first mistake
   */
  public static Program compile(Source source) {
    FutureTask<Program> task = new FutureTask<>(() -> new Compiler().program(source));
    Waiting.join(
        Thread.ofPlatform().name("gharial-compiler").stackSize(STACK_BYTES).daemon().start(task));
    if (task.state() == FutureTask.State.SUCCESS) {
      return task.resultNow();
    }
    if (task.exceptionNow() instanceof RuntimeException unchecked) {
      throw unchecked;
    }
    throw new IllegalStateException("the compiler failed", task.exceptionNow());
  }

  static Source preludeSource() throws IOException {
    try (InputStream in =
        Objects.requireNonNull(Compiler.class.getResourceAsStream(Globals.BUILT_IN.file()))) {
      return Source.decode(Globals.BUILT_IN.file(), in.readAllBytes());
    }
  }

  private Program program(Source source) throws IOException {
    Module module = Parser.parse(source);
    Globals prelude = Globals.prelude(Parser.parse(preludeSource()));
    Globals globals = prelude.program(module);
    Position start = new Position(source.name, 1, 1);
    // The first text is the site of calls that the machine makes itself.
    assembler.text(start.toString());
    globals.own().stream().filter(global -> !global.isConstructor()).forEach(this::objectOf);
    compilePending();
    if (!globals.defines(Program.Entry.MAIN.label)) {
      throw new CompileException(start, "the program does not define 'main'");
    }
    Global main = globals.find(start, Program.Entry.MAIN.label);
    if (objectOf(main).kind == Static.Kind.FUNCTION) {
      throw new CompileException(main.at(), "'main' takes no parameters");
    }
    Map<Program.Entry, Static> entries = new EnumMap<>(Program.Entry.class);
    for (Program.Entry entry : Program.Entry.values()) {
      entries.put(
          entry, objectOf(entry == Program.Entry.MAIN ? main : prelude.find(start, entry.label)));
    }
    compilePending();
    return assembler.finish(mostArguments, entries, bindings);
  }

  private void compilePending() {
    while (!pending.isEmpty()) {
      Global global = pending.poll();
      int start = assembler.length();
      Static code = Unit.compile(this, global);
      if (!global.isStandard() && !global.isConstructor()) {
        bindings.add(new Program.Binding(global.name(), start, assembler.length()));
      }
      objectOf(global).references.add(code);
    }
  }

  Static objectOf(Global global) {
    Static object = objects.get(global);
    if (object == null) {
      object = newObject(global);
      objects.put(global, object);
    }
    return object;
  }

  private Static newObject(Global global) {
    Expr definition = global.definition();
    if (definition == null) {
      return new Static(Static.Kind.NULLARY, 0, global.header());
    }
    if (definition instanceof Expr.Literal literal) {
      return number(literal.value());
    }
    if (definition instanceof Expr.Name alias) {
      Global target = global.home().find(alias.at(), alias.name());
      if (target.definition() instanceof Expr.Lambda) {
        return objectOf(target);
      }
    }
    pending.add(global);
    return definition instanceof Expr.Lambda lambda
        ? new Static(Static.Kind.FUNCTION, lambda.parameters().size(), 0)
        : new Static(Static.Kind.CAF, 0, 0);
  }

  Static number(long value) {
    return numbers.computeIfAbsent(value, ignored -> new Static(Static.Kind.NUMBER, 0, value));
  }

  void noteArguments(Position at, int count) {
    if (count > Headers.MAX_ARGUMENTS) {
      throw new CompileException(
          at, "a function or a call may have " + Headers.MAX_ARGUMENTS + " arguments at most");
    }
    mostArguments = Math.max(mostArguments, count);
  }
}
