package dev.gharial.lab.cli;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.cache.HostCaches;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.profile.Profile;
import dev.gharial.lab.profile.ProfileJob;
import dev.gharial.lab.run.Runnables;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  private static final Pattern REFUSAL = Pattern.compile("exit status (\\d+): (gharial: .*)");

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "TARGET",
      completionCandidates = Names.OfProfileTargets.class,
      description = "mark (the default), evacuate, sweep, allocate, or whatever gharial run takes.")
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

  @Mixin private ClassPathOption classPath;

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
            classPath.value,
            words("run"),
            runtimeFlags,
            longer ? ProfileJob.Effort.LONG : ProfileJob.Effort.STANDARD);
    check(job);
    String command =
        words("profile").stream()
            .map(word -> word.matches("[\\w./=+:,-]+") ? word : Shell.quote(word))
            .collect(Collectors.joining(" ", "scripts/gharial ", ""));
    PrintWriter err = spec.commandLine().getErr();
    try {
      List<String> lines = new Profile(job, command, ProfileChild.class, out).run(err);
      lines.forEach(spec.commandLine().getOut()::println);
      return 0;
    } catch (IllegalStateException failure) {
      Matcher refusal = REFUSAL.matcher(String.valueOf(failure.getMessage()));
      if (!refusal.find()) {
        throw failure;
      }
      err.println(refusal.group(2));
      return Integer.parseInt(refusal.group(1));
    }
  }

  private void check(ProfileJob job) {
    boolean mark = target.equals(ProfileJob.MARK);
    boolean kernel = ProfileJob.kernels().contains(target);
    boolean forMark = graph != null || objects != null || cache != null;
    refuse(forMark && !mark, "--graph, --objects and --cache are for mark, not " + target);
    refuse(kernel && size != null, "--size is for workloads and programs, not " + target);
    refuse(kernel && !mark && !classPath.value.isEmpty(), "--class-path is not for " + target);
    refuse(!kernel && longer, "--long is for kernels; --size makes a workload longer");
    job.checkFlags();
    classPath.checkGraph(job.graph(), job.objects());
    try {
      if (!kernel) {
        Runnables.resolve(target, classPath.value, size);
      }
    } catch (IllegalArgumentException e) {
      String kernels = "; the kernels are " + String.join(", ", ProfileJob.kernels());
      refuse(String.valueOf(e.getMessage()).startsWith("unknown"), e.getMessage() + kernels);
      throw e;
    }
  }

  private static void refuse(boolean wrong, String problem) {
    if (wrong) {
      throw new IllegalArgumentException(problem);
    }
  }

  /** The options that were given, but {@code --out}, as the line of this command or of another. */
  private List<String> words(String command) {
    List<String> words = new ArrayList<>(List.of(command, target));
    for (var option : spec.commandLine().getParseResult().matchedOptions()) {
      if (!option.longestName().equals("--out")) {
        words.add(option.longestName());
        words.addAll(option.arity().max() == 0 ? List.of() : option.originalStringValues());
      }
    }
    if (!runtimeFlags.isEmpty()) {
      words.add("+RTS");
      words.addAll(runtimeFlags);
    }
    return words;
  }
}
