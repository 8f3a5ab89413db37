package dev.gharial.lab.kernelpeers;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.gharial.lab.mark.NativeCompiler;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A C source whose functions each take a struct of words and return a word. */
final class CLibrary implements AutoCloseable {
  /** The JIT compiler uses all that this processor has, so the C compiler may too. */
  private static final List<String> FLAGS = List.of("-O3", "-march=native", "-shared", "-fPIC");

  private static final MethodHandle CALL =
      Linker.nativeLinker().downcallHandle(FunctionDescriptor.of(JAVA_LONG, ADDRESS));

  private final Arena arena = Arena.ofConfined();
  private @Nullable SymbolLookup functions;
  private String description;

  /** Compiles and loads {@code peers/NAME.c}. If that fails, the description says why. */
  CLibrary(List<String> command, String name) {
    try (NativeCompiler compiler = new NativeCompiler(command)) {
      functions =
          SymbolLookup.libraryLookup(compiler.compile("/peers/" + name + ".c", FLAGS), arena);
      description = compiler.version() + ", " + String.join(" ", FLAGS);
    } catch (IOException | IllegalArgumentException e) {
      functions = null;
      description = "not run: " + e.getMessage();
    }
  }

  boolean isLoaded() {
    return functions != null;
  }

  String description() {
    return description;
  }

  /** Returns the address of a copy of these words, which lasts as long as the library. */
  long array(long... words) {
    return arena.allocateFrom(JAVA_LONG, words).address();
  }

  /** Binds a function to the words of its {@code struct job}. */
  LongSupplier bind(String name, long... words) {
    MemorySegment function = Objects.requireNonNull(functions, description).findOrThrow(name);
    MemorySegment job = arena.allocateFrom(JAVA_LONG, words);
    return () -> {
      try {
        return (long) CALL.invokeExact(function, job);
      } catch (Throwable e) {
        throw new IllegalStateException(name + " could not be called", e);
      }
    };
  }

  @Override
  public void close() {
    arena.close();
  }
}
