package dev.gharial.lab.cli;

import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.TextReport;
import dev.gharial.lab.sweep.Axis;
import dev.gharial.lab.sweep.Shard;
import dev.gharial.lab.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gharial sweep}: workloads under every combination of some runtime flags. */
@Command(
    name = "sweep",
    description = "Runs workloads under every combination of some runtime flags.",
    footer = {
      "%nFlags after +RTS hold for every run. The same command again resumes the sweep,",
      "and with a higher --repeats it adds rounds.",
      "%nExamples:",
      "  gharial sweep kv --vary A=1m,4m,16m --vary collector=copying,nonmoving",
      "  gharial sweep kv cache --vary A=1m,4m --shard 1/2 --out one +RTS -G3"
    })
final class SweepCommand implements Callable<Integer>, TakesRuntimeFlags {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "WORKLOAD",
      completionCandidates = Names.OfWorkloads.class,
      description = "What run takes: a workload, a FILE.stg, a class, a graph or a saved heap.")
  private List<String> workloads;

  @Option(
      names = "--vary",
      paramLabel = "FLAG=V1,V2",
      description =
          "A runtime flag (A, G, N, bitmap, ...), or collector, block, segment or huge-pages.")
  private List<String> axes = new ArrayList<>();

  @Option(names = "--size", paramLabel = "N", description = "The size of every workload.")
  private @Nullable Integer size;

  @Option(names = "--seed", paramLabel = "S", description = "The seed of every run.")
  private @Nullable Long seed;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "Runs of each combination (default: ${DEFAULT-VALUE}).")
  private int repeats = 5;

  @Option(
      names = "--shard",
      paramLabel = "i/n",
      description = "Run only part i of n, counting from 1; gharial merge joins the parts.")
  private String shard = "1/1";

  @Option(
      names = "--class-path",
      paramLabel = "PATH",
      description = "Folders and jars that hold workload classes.")
  private String classPath = "";

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "A longer run is killed and fails (default: ${DEFAULT-VALUE}).")
  private int timeoutSeconds = 600;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new or empty folder, or this sweep's own (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "sweep");

  private List<String> runtimeFlags = List.of();

  @Override
  public void runtimeFlags(List<String> flags) {
    runtimeFlags = flags;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (timeoutSeconds < 1) {
      throw new IllegalArgumentException("--timeout must be at least 1, not " + timeoutSeconds);
    }
    List<Axis> varied = axes.stream().map(Axis::parse).toList();
    Duration timeout = Duration.ofSeconds(timeoutSeconds);
    Sweep sweep =
        new Sweep(workloads, classPath, varied, runtimeFlags, size, seed, repeats, timeout);
    CommandLine line = spec.commandLine();
    return print(sweep.run(Shard.parse(shard), out, line.getErr()), out, line);
  }

  /** Prints the summary of a sweep's folder, and returns the exit status. */
  static int print(Summary summary, Path folder, CommandLine line) {
    line.getOut().print(TextReport.render(summary));
    line.getOut().println("Report: " + folder.resolve("index.html"));
    summary.failures().forEach(failure -> line.getErr().println("gharial: failed: " + failure));
    return summary.failures().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
