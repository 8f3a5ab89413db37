package dev.gharial.lab.cli;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.cache.HostCaches;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.profile.Profile;
import dev.gharial.lab.profile.ProfileJob;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial profile}: where a kernel or a workload spends its time, and misses the cache. */
@Command(
    name = "profile",
    description =
        "Draws a flame graph of a kernel or a workload; for mark, also shows where it misses the"
            + " cache.",
    footer = {
      """

      Flags after +RTS choose the variant of a kernel, or configure the heap:
        mark        --mark-loop, --mark-enqueue, --prefetch-depth, --bitmap
        evacuate    --nonmoving-gc, --copying-gc, --copy-loop
        sweep       --sweep, --bitmap
        allocate    --bitmap
        a workload  All. It runs once, start-up included, and its output is dropped

      --out receives index.html, flame.html, stacks.txt (collapsed stacks) and
      profile.json. An earlier profile there is replaced once the new one is whole.

      Flame graphs sample on a timer, need no privileges, and work on Linux and
      macOS. Hardware counts, for kernels, need Linux with
      kernel.perf_event_paranoid at 2 or less.

      In --cache, a size is in bytes, or in entries for the TLB, and the number
      after a colon is the ways. What is left out stays this machine's. It changes
      the modelled misses, and no measured time.

      The work is done in fresh JVMs, which inherit -Xmx and -Dgharial.* and are
      stopped after two hours. mvn verify -Pprofile runs this command on the target
      that -Dprofile.target names.""",
      "%nExamples:",
      "  gharial profile mark --graph app.hprof +RTS --bitmap=atomic",
      "  gharial profile kv --size 100000"
    })
final class ProfileCommand extends HeapCommand {
  private static final int DEFAULT_OBJECTS = 3 << 20;

  private static final Pattern REFUSAL = Pattern.compile("exit status (\\d+): (gharial: .*)");

  @Parameters(
      arity = "0..1",
      paramLabel = "TARGET",
      completionCandidates = Names.OfProfileTargets.class,
      description = "mark (the default), evacuate, sweep, allocate, or whatever gharial run takes.")
  private String target = ProfileJob.MARK;

  @Mixin private GraphOptions graph = new GraphOptions(DEFAULT_OBJECTS);

  @Option(
      names = "--cache",
      paramLabel = "SIZES",
      description = "Caches to model in place of this machine's: any of " + CacheGeometry.EXAMPLE)
  private @Nullable String cache;

  @Mixin private WorkloadOptions options;

  @Option(
      names = "--long",
      description = "Sample a kernel for longer; for mark, time more depths in more JVMs.")
  private boolean longer;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the pages go (default: ${DEFAULT-VALUE}).")
  private Path out = Path.of("results", "profile");

  @Override
  public Integer call() throws IOException, InterruptedException {
    ProfileJob job =
        new ProfileJob(
            target,
            graph.name,
            graph.objects,
            cache == null ? HostCaches.detect() : HostCaches.detect().with(cache),
            options.classPath,
            words("run"),
            runtimeFlags,
            longer ? ProfileJob.Effort.LONG : ProfileJob.Effort.STANDARD);
    check(job);
    String command = "scripts/gharial " + Shell.join(words("profile"));
    try {
      List<String> lines = new Profile(job, command, ProfileChild.class, out).run(err());
      lines.forEach(out()::println);
      return 0;
    } catch (IllegalStateException failure) {
      Matcher refusal = REFUSAL.matcher(String.valueOf(failure.getMessage()));
      if (!refusal.find()) {
        throw failure;
      }
      err().println(refusal.group(2));
      return Integer.parseInt(refusal.group(1));
    }
  }

  private void check(ProfileJob job) {
    boolean mark = target.equals(ProfileJob.MARK);
    boolean kernel = ProfileJob.kernels().contains(target);
    boolean forMark = given("--graph", "--objects", "--cache");
    refuse(forMark && !mark, "--graph, --objects and --cache are for mark, not " + target);
    refuse(kernel && options.size != null, "--size is for workloads and programs, not " + target);
    refuse(kernel && !mark && !options.classPath.isEmpty(), "--class-path is not for " + target);
    refuse(!kernel && longer, "--long is for kernels; --size makes a workload longer");
    job.checkFlags();
    graph.check(options.classPath);
    try {
      if (!kernel) {
        options.resolve(target);
      }
    } catch (IllegalArgumentException e) {
      String kernels = "; the kernels are " + String.join(", ", ProfileJob.kernels());
      refuse(String.valueOf(e.getMessage()).startsWith("unknown"), e.getMessage() + kernels);
      throw e;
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
