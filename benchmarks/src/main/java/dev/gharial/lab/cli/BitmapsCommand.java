package dev.gharial.lab.cli;

import dev.gharial.lab.suite.Plan;
import dev.gharial.lab.suite.parts.BitmapQuestion;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code gharial bitmaps}: a byte for each mark against packed atomic bits. */
@Command(
    name = "bitmaps",
    description = "Compares a byte per mark with packed atomic bits, in two minutes.",
    footer = {
      "%nExamples:",
      "  gharial bitmaps",
      "  gharial bitmaps --graph app.hprof --workload cache"
    })
final class BitmapsCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--graph",
      completionCandidates = Names.OfGraphs.class,
      paramLabel = "NAME|FILE",
      description = "What to mark, as for mark (default: ${DEFAULT-VALUE}).")
  private String graph = BitmapQuestion.USUAL.graph();

  @Option(
      names = "--objects",
      paramLabel = "N",
      description = "The size of a generated graph (default: ${DEFAULT-VALUE}).")
  private int objects = BitmapQuestion.USUAL.objects();

  @Option(
      names = "--workload",
      completionCandidates = Names.OfWorkloads.class,
      paramLabel = "NAME|FILE",
      description = "What to run end to end, as for run (default: ${DEFAULT-VALUE}).")
  private String workload = BitmapQuestion.USUAL.workload();

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "The workload's size (default: its standard size).")
  private @Nullable Integer size;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new, empty or earlier result folder (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "bitmaps");

  @Override
  public Integer call() throws InterruptedException {
    Plan plan = Plan.forBitmaps(new BitmapQuestion(graph, objects, workload, size));
    return SuiteRuns.run(spec, plan, out);
  }
}
