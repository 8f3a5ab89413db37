package dev.gharial.lab.cli;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.cache.HostCaches;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.profile.Profile;
import dev.gharial.lab.profile.ProfileJob;
import dev.gharial.lab.profile.ProfileJvms;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gharial profile}: where a kernel or a workload spends its time, and misses the cache. */
@Command(
    name = "profile",
    description =
        "Draws a flame graph of a kernel or a workload; for mark, also shows where it misses the"
            + " cache.",
    footer = {
      "%nFlags after +RTS choose the variant of a kernel, or configure the heap.",
      "%nExamples:",
      "  gharial profile mark --graph app.hprof +RTS --bitmap=atomic",
      "  gharial profile kv --size 100000"
    })
final class ProfileCommand implements Callable<Integer>, TakesRuntimeFlags {
  private static final int DEFAULT_OBJECTS = 3 << 20;

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "TARGET",
      completionCandidates = Names.OfProfileTargets.class,
      description = "mark (the default), evacuate, sweep, allocate, a workload or a FILE.stg.")
  private String target = ProfileJob.MARK;

  @Option(
      names = "--graph",
      completionCandidates = Names.OfGraphs.class,
      paramLabel = "NAME|FILE",
      description = "What to mark, as for gharial mark (default: shuffled-tree).")
  private @Nullable String graph;

  @Option(
      names = "--objects",
      paramLabel = "N",
      description = "The size of a generated graph (default: " + DEFAULT_OBJECTS + ").")
  private @Nullable Integer objects;

  @Option(
      names = "--cache",
      paramLabel = "SIZES",
      description = "Caches to model in place of this machine's: any of " + CacheGeometry.EXAMPLE)
  private @Nullable String cache;

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "The size of a workload or a program, as for gharial run.")
  private @Nullable Integer size;

  @Option(
      names = "--class-path",
      paramLabel = "PATH",
      description = "Folders and jars that hold a workload's class.")
  private @Nullable String classPath;

  @Option(
      names = "--long",
      description = "Sample a kernel for longer; for mark, time more depths in more JVMs.")
  private boolean longer;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the pages go (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "profile");

  private List<String> runtimeFlags = List.of();

  @Override
  public void runtimeFlags(List<String> flags) {
    runtimeFlags = flags;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    ProfileJob job =
        new ProfileJob(
            target,
            graph == null ? GraphKind.SHUFFLED_TREE.label() : graph,
            objects == null ? DEFAULT_OBJECTS : objects,
            cache == null ? HostCaches.detect() : HostCaches.detect().with(cache),
            runOptions(),
            runtimeFlags,
            longer ? ProfileJob.Effort.LONG : ProfileJob.Effort.STANDARD);
    check(job);
    PrintWriter err = spec.commandLine().getErr();
    try {
      new Profile(job, command(job), err)
          .run(ProfileChild.class, out)
          .forEach(spec.commandLine().getOut()::println);
      return 0;
    } catch (ProfileJvms.Refusal refusal) {
      String message = String.valueOf(refusal.getMessage());
      boolean unknown = message.startsWith("unknown workload");
      err.println(
          "gharial: "
              + message
              + (unknown ? "; the kernels are mark, evacuate, sweep and allocate" : ""));
      return refusal.status();
    }
  }

  private List<String> runOptions() {
    List<String> options = new ArrayList<>();
    if (size != null) {
      options.addAll(List.of("--size", size.toString()));
    }
    if (classPath != null) {
      options.addAll(List.of("--class-path", classPath));
    }
    return options;
  }

  private void check(ProfileJob job) {
    if (!job.targetsMark() && (graph != null || objects != null || cache != null)) {
      throw new IllegalArgumentException(
          "--graph, --objects and --cache are for mark, not " + target);
    }
    if (job.targetsKernel() && !job.runOptions().isEmpty()) {
      throw new IllegalArgumentException(
          job.runOptions().getFirst() + " is for workloads and programs, not " + target);
    }
    if (!job.targetsKernel() && longer) {
      throw new IllegalArgumentException("--long is for kernels; --size makes a workload longer");
    }
    if (job.objects() < 1 || job.objects() > GraphKind.MAX_OBJECTS) {
      throw new IllegalArgumentException(
          "--objects must be from 1 to " + GraphKind.MAX_OBJECTS + ", not " + objects);
    }
    job.checkFlags();
  }

  private String command(ProfileJob job) {
    List<String> words = new ArrayList<>(List.of("scripts/gharial", "profile", target));
    if (job.targetsMark()) {
      words.addAll(List.of("--graph", job.graph(), "--objects", Integer.toString(job.objects())));
    }
    if (cache != null) {
      words.addAll(List.of("--cache", cache));
    }
    words.addAll(job.runOptions());
    if (longer) {
      words.add("--long");
    }
    if (!runtimeFlags.isEmpty()) {
      words.add("+RTS");
      words.addAll(runtimeFlags);
    }
    return words.stream().map(ProfileCommand::quote).collect(Collectors.joining(" "));
  }

  private static String quote(String word) {
    return word.matches("[\\w./=+:,-]+") ? word : Shell.quote(word);
  }
}
