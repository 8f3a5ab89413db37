package dev.gharial.lab.mark;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A source in {@code peers}, compiled and loaded. Its functions take a struct of words. */
public final class CLibrary implements AutoCloseable {
  /** The JIT compiler uses all that this processor has, so the C compiler may too. */
  private static final List<String> FLAGS = List.of("-O3", "-march=native", "-shared", "-fPIC");

  private static final Duration TIME_OUT = Duration.ofSeconds(60);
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
    this(command(System.getenv("CC")), name);
  }

  /**
   * Builds {@code peers/NAME.c} with this command.
   *
   * @throws UnavailableException if it cannot
   */
  public CLibrary(List<String> command, String name) {
    try {
      Path folder = Files.createTempDirectory("gharial-peer");
      try {
        functions = SymbolLookup.libraryLookup(compile(command, name, folder), arena);
        description = version(command, folder) + ", " + String.join(" ", FLAGS);
      } finally {
        FileTrees.delete(folder);
      }
    } catch (IOException | IllegalArgumentException e) {
      arena.close();
      throw new UnavailableException(String.valueOf(e.getMessage()));
    }
  }

  /** The words of the variable {@code CC}, which no shell reads; {@code cc} if it has none. */
  static List<String> command(@Nullable String variable) {
    return variable == null || variable.isBlank()
        ? List.of("cc")
        : List.of(variable.strip().split("\\s+"));
  }

  /** The options that tell a C source how objects are laid out. */
  public static List<String> definitions() {
    return List.of(
        "-DSEGMENT_SHIFT=" + Geometry.SEGMENT_SHIFT,
        "-DBLOCK_SHIFT=" + Geometry.BLOCK_SHIFT,
        "-DCLOSURE_TYPES="
            + Arrays.stream(ClosureType.values()).map(Enum::name).collect(Collectors.joining(",")));
  }

  private static Path compile(List<String> compiler, String name, Path folder) throws IOException {
    for (String file : List.of(name + ".c", "heap.h")) {
      try (InputStream text = CLibrary.class.getResourceAsStream("/peers/" + file)) {
        if (text == null) {
          throw new IOException("/peers/" + file + " is missing from the jar");
        }
        Files.copy(text, folder.resolve(file));
      }
    }
    Path library = folder.resolve(System.mapLibraryName(name));
    List<String> arguments = new ArrayList<>(FLAGS);
    arguments.addAll(definitions());
    arguments.addAll(List.of("-o", library.toString(), folder.resolve(name + ".c").toString()));
    run(compiler, arguments, folder);
    return library;
  }

  /** The compiler's own name for itself, or its command if it will not say. */
  private static String version(List<String> compiler, Path folder) {
    try {
      Path log = run(compiler, List.of("--version"), folder);
      return Files.readString(log).strip().lines().findFirst().orElse(compiler.getFirst());
    } catch (IOException e) {
      return compiler.getFirst();
    }
  }

  /** Returns the file that holds the compiler's output. */
  private static Path run(List<String> compiler, List<String> arguments, Path folder)
      throws IOException {
    String name = "'" + compiler.getFirst() + "'";
    Path log = folder.resolve("output");
    try {
      ChildProcess.run(
          Stream.concat(compiler.stream(), arguments.stream()).toList(), TIME_OUT, log, log);
      return log;
    } catch (StepFailedException e) {
      throw new IOException(
          name + " " + String.valueOf(e.getMessage()).replaceFirst("^exit", "ended with"), e);
    } catch (IOException e) {
      throw new IOException(
          "no C compiler " + name + "; install one (on Debian: apt install gcc), or name it in CC",
          e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while waiting for " + name, e);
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
