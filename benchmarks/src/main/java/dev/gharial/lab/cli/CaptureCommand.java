package dev.gharial.lab.cli;

import dev.gharial.lab.capture.Capture;
import dev.gharial.lab.capture.HeapFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial capture}: saves the heap of a GHC program. */
@Command(
    name = "capture",
    description = "Saves the live heap of a GHC program's largest major collection.",
    footer = {
      """

      The file serves as any --graph, and as a workload. It holds no unboxed field,
      no contents of a byte array and no name from the program. Lengths, sharing,
      addresses and constructor tags remain, and the tags show the values of
      enumerations such as Bool.

      A program that was linked with -dynamic needs no change. A static one needs a
      hook at link time: capture then writes gharial-hook.c beside the output, and
      prints what to add. The command may be a script, and the first Haskell program
      that it starts is captured, so name the executable and not cabal run.

      The collection at the program's exit does not count. To choose the moment,
      call System.Mem.performMajorGC. The program must end by itself with status 0;
      otherwise an earlier file stays as it was.

      It needs 64-bit Linux, and has been tried with GHC 8.10.7 and 9.0.2 on x86-64.
      It refuses a program that is built for profiling, or run with +RTS -xn or -w.
      Each largest collection so far stops the program while its heap is written to
      the temporary folder, at 7 to 15 bytes for each object.""",
      "%nExamples:",
      "  gharial capture --out app.heap -- ./app input.txt"
    })
final class CaptureCommand extends Subcommand {
  @Option(names = "--out", required = true, paramLabel = "FILE.heap", description = "The file.")
  private Path out = Path.of("");

  @Option(
      names = "--ghc",
      paramLabel = "PROGRAM",
      description = "The GHC that built a dynamically linked program (default: ${DEFAULT-VALUE}).")
  private String ghc = "ghc";

  @Parameters(
      arity = "1..*",
      paramLabel = "COMMAND",
      description = "The program and its arguments, after --.")
  private List<String> command;

  @Override
  public Integer call() throws IOException, InterruptedException {
    HeapFile.Summary heap = Capture.run(new ProcessBuilder(command).inheritIO(), ghc, null, out);
    // Standard output is the program's.
    err()
        .printf(
            Locale.ROOT,
            "saved %s: %d objects; GHC %s took %.1f ms over its %d live bytes%n",
            out,
            heap.objects(),
            heap.ghc(),
            heap.nanos() / 1e6,
            heap.liveBytes());
    return 0;
  }
}
