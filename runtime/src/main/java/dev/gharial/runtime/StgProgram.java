package dev.gharial.runtime;

import dev.gharial.runtime.code.Program;
import dev.gharial.runtime.machine.Machine;
import dev.gharial.runtime.stg.CompileException;
import dev.gharial.runtime.stg.Compiler;
import dev.gharial.runtime.stg.Source;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * A program in Gharial's lazy language, compiled to byte code. It belongs to no heap, and may be
 * run any number of times, from any thread.
 */
public final class StgProgram {
  private final Program program;

  private StgProgram(Program program) {
    this.program = program;
    WarmUp.expectPrograms();
  }

  /**
   * Compiles a file of at most 1 MiB, in UTF-8 or UTF-16.
   *
   * @throws StgException naming the file, line and column of the first mistake
   */
  public static StgProgram compile(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(Source.MAX_BYTES + 1);
    }
    return compile(() -> Source.decode(file.toString(), bytes));
  }

  /**
   * Compiles a program's text.
   *
   * @param name what to call it in errors
   * @throws StgException naming the line and column of the first mistake
   */
  public static StgProgram compile(String name, String text) {
    return compile(() -> Source.of(name, text));
  }

  private static StgProgram compile(Supplier<Source> source) {
    try {
      return new StgProgram(Compiler.compile(source.get()));
    } catch (CompileException e) {
      throw new StgException(String.valueOf(e.getMessage()));
    }
  }

  /**
   * Runs the program until its main thread ends, on all the heap's capabilities. The calling thread
   * takes one of them; interrupting it stops the program.
   *
   * @param heap a heap with no mutator attached, that has run no program
   * @param out receives what the program prints
   * @param err receives the reports of exceptions that end other threads
   * @param arguments the numbers that {@code argument#} gives
   * @throws StgException if the main thread ends with an exception, or can never run again
   * @throws HeapExhaustedException if the program needs more than {@code -M}
   */
  public void run(Heap heap, Appendable out, Appendable err, long... arguments) {
    runWithGaps(
        heap,
        out,
        err,
        Arrays.stream(arguments).mapToObj(OptionalLong::of).toList(),
        new AtomicBoolean());
  }

  /**
   * For an empty argument, {@code argument#} gives its fallback. The flag is {@link
   * Machine.Host#userInterrupt}. The lab calls this by name.
   */
  void runWithGaps(
      Heap heap,
      Appendable out,
      Appendable err,
      List<OptionalLong> arguments,
      AtomicBoolean userInterrupt) {
    List<OptionalLong> given = List.copyOf(arguments);
    LongFunction<OptionalLong> byIndex =
        index -> index >= 0 && index < given.size() ? given.get((int) index) : OptionalLong.empty();
    runFor(new ProgramHost(heap, out, err, byIndex, userInterrupt));
  }

  /** Asks for an argument each time that the program does. */
  void runAsking(Heap heap, Appendable out, Appendable err, LongFunction<OptionalLong> arguments) {
    runFor(new ProgramHost(heap, out, err, arguments, new AtomicBoolean()));
  }

  private void runFor(ProgramHost host) {
    Optional<String> failure = Machine.run(host.heap().forProgram(), program, host);
    if (failure.isPresent()) {
      throw new StgException(failure.get().replaceAll("\\p{Cntrl}", " "));
    }
  }
}
