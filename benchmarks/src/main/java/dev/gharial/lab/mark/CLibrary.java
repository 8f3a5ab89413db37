package dev.gharial.lab.mark;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.List;

/** A source in {@code peers}, compiled and loaded. Its functions take a struct of words. */
public final class CLibrary implements AutoCloseable {
  /** The JIT compiler uses all that this processor has, so the C compiler may too. */
  private static final List<String> FLAGS = List.of("-O3", "-march=native", "-shared", "-fPIC");

  private static final MethodHandle CALL =
      Linker.nativeLinker().downcallHandle(FunctionDescriptor.of(JAVA_LONG, ADDRESS, JAVA_LONG));

  private final Arena arena = Arena.ofShared();
  private final SymbolLookup functions;
  private final String description;

  /** There is no C side, for a reason that fits on a line and needs no stack trace. */
  public static final class UnavailableException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private UnavailableException(String reason) {
      super(reason);
      setStackTrace(new StackTraceElement[0]);
    }
  }

  /** A function with its {@code struct job}. */
  public record Call(MemorySegment function, MemorySegment job) {
    /** Calls it. A function with no second parameter ignores the argument. */
    public long run(long argument) {
      try {
        return (long) CALL.invokeExact(function, job, argument);
      } catch (Throwable e) {
        throw new IllegalStateException("a C function could not be called", e);
      }
    }
  }

  /** Builds {@code peers/NAME.c} with the compiler that {@code CC} names, or else {@code cc}. */
  public CLibrary(String name) {
    this(NativeCompiler.command(System.getenv("CC")), name);
  }

  /**
   * Builds {@code peers/NAME.c} with this command.
   *
   * @throws UnavailableException if it cannot
   */
  public CLibrary(List<String> command, String name) {
    try (NativeCompiler compiler = new NativeCompiler(command)) {
      functions =
          SymbolLookup.libraryLookup(compiler.compile("/peers/" + name + ".c", FLAGS), arena);
      description = compiler.version() + ", " + String.join(" ", FLAGS);
    } catch (IOException | IllegalArgumentException e) {
      arena.close();
      throw new UnavailableException(String.valueOf(e.getMessage()));
    }
  }

  /** The compiler and its flags. */
  public String description() {
    return description;
  }

  /** Returns the address of a copy of these words, which lasts as long as the library. */
  public long array(long... words) {
    return arena.allocateFrom(JAVA_LONG, words).address();
  }

  public Call bind(String name, long... job) {
    return new Call(functions.findOrThrow(name), arena.allocateFrom(JAVA_LONG, job));
  }

  @Override
  public void close() {
    arena.close();
  }
}
