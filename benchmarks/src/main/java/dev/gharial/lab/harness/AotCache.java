package dev.gharial.lab.harness;

import dev.gharial.lab.process.StepFailedException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;

/**
 * The JVM's ahead-of-time cache for {@code gharial run}, made as {@code scripts/gharial} makes it.
 * It holds loaded classes and the profile of the collector's warm-up. The program that trains it
 * does next to nothing, so it learns no workload.
 */
public final class AotCache {
  private AotCache() {}

  /** The JVM's options that use the cache of the workspace's build. The first call makes it. */
  public static List<String> options(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    String jar = workspace.classPath();
    // The JVM caches no class that comes from a folder.
    if (!jar.endsWith(".jar") || jar.contains(File.pathSeparator)) {
      return List.of();
    }
    Path cache =
        workspace
            .shared()
            .resolve(UUID.nameUUIDFromBytes(jar.getBytes(StandardCharsets.UTF_8)) + ".aot");
    if (!Files.exists(cache)) {
      String program = workspace.unpack("programs/fibonacci.stg").toString();
      workspace.start(
          workspace.runCommand(
              List.of("-XX:AOTCacheOutput=" + cache), List.of(program, "--size", "1")));
      Files.delete(workspace.output());
      // An empty file records a failure, so that not every step tries again.
      Files.write(cache, new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
    return Files.size(cache) == 0 ? List.of() : List.of("-XX:AOTCache=" + cache);
  }
}
