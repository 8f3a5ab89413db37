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
      "%nThe file holds shapes and pointers, and no payload. It serves as any --graph.",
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
