package dev.gharial.lab.suite.study;

import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The JVM's ahead-of-time cache for {@code gharial run}, made as {@code scripts/gharial} makes it,
 * for the studies that time a whole process. It holds loaded classes and the profile of the
 * collector's warm-up. The program that trains it does next to nothing, so it learns no workload.
 */
public final class AotCache {
  private static final String TRAINING_PROGRAM = "fibonacci.stg";

  /** Null until the first command, and empty if there is no cache. */
  private @Nullable List<String> flags;

  /** The command that starts {@code gharial} with the cache, which the first call makes. */
  public List<String> command(Workspace workspace, List<String> arguments)
      throws StepFailedException, IOException, InterruptedException {
    if (flags == null) {
      flags = workspace.runsFromJar() ? train(workspace) : List.of();
    }
    return workspace.gharialCommand(flags, arguments);
  }

  /** The cache stays in the scratch folder of this step, which lasts until the suite ends. */
  private static List<String> train(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    Path cache = workspace.output().resolveSibling("gharial.aot");
    String program = workspace.unpack(TRAINING_PROGRAM).toString();
    String json = cache.resolveSibling("training.json").toString();
    workspace.printedBy(
        workspace.gharialCommand(
            List.of("-XX:AOTCacheOutput=" + cache),
            List.of("run", program, "--size", "1", "--json", json)));
    return Files.exists(cache) ? List.of("-XX:AOTCache=" + cache) : List.of();
  }
}
