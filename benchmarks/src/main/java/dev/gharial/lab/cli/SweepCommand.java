package dev.gharial.lab.cli;

import dev.gharial.lab.sweep.Axis;
import dev.gharial.lab.sweep.Shard;
import dev.gharial.lab.sweep.Sweep;
import dev.gharial.lab.sweep.SweepFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial sweep}: workloads under every combination of some runtime flags. */
@Command(
    name = "sweep",
    description = "Runs workloads under every combination of some runtime flags.",
    footer = {
      """

      --vary takes:
        A=1m,4m  G=2,3  N=1,2        Any short runtime flag that has a value
        aging=on,off                 Any long one
        collector=copying,nonmoving  The collector
        checked=on,off  DS=on,off    Whether --checked or -DS is given
        block=4k,8k,16k              The property gharial.blockBytes
        segment=32k,64k              gharial.segmentBytes: 4, 8 or 16 blocks
        huge-pages=on,off            gharial.hugePages
      The first --vary is the x-axis of the charts. A single value fixes a setting,
      and flags after +RTS hold for every run; GHARIAL_JAVA_OPTS does not reach the
      runs. Built-in workloads and classes run on one mutator, whatever -N is.

      The same command again runs what is missing or has failed, and with a higher
      --repeats it adds rounds. That needs the same workloads, flags, size, seed and
      code. One later build may continue a folder of version 0.1.0, and the report
      then warns that it pools both.

      A sweep has at most 100000 runs, and as many shards as workloads times
      repeats. The graphs javac and ghc are made once for each folder. The status is
      1 if a run fails or the checksums of a workload disagree.""",
      "%nExamples:",
      "  gharial sweep kv --vary A=1m,4m,16m --vary collector=copying,nonmoving",
      "  gharial sweep kv cache --vary A=1m,4m --shard 1/2 --out one +RTS -G3"
    })
final class SweepCommand extends HeapCommand {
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

  @Mixin private WorkloadOptions options;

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
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "A longer run is killed and fails (default: ${DEFAULT-VALUE}).")
  private int timeoutSeconds = 600;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new or empty folder, or this sweep's own (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "sweep");

  @Override
  public Integer call() throws IOException, InterruptedException {
    requirePositive("--timeout", timeoutSeconds);
    List<Axis> varied = axes.stream().map(Axis::parse).toList();
    Duration timeout = Duration.ofSeconds(timeoutSeconds);
    Sweep sweep =
        new Sweep(
            workloads,
            options.classPath,
            varied,
            runtimeFlags,
            options.size,
            seed,
            repeats,
            timeout);
    return report(sweep.run(Shard.parse(shard), out, err()), out.resolve(SweepFolder.REPORT));
  }
}
