package dev.gharial.lab.cli;

import dev.gharial.lab.capture.Scratch;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.LabLock;
import dev.gharial.lab.io.Patterns;
import dev.gharial.lab.jmh.Sides;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.Cleanup;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import one.profiler.AsyncProfilerLoader;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.BenchmarkListEntry;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;

/** {@code gharial jmh}: JMH's own command line, in a JVM that has what it needs. */
@Command(
    name = "jmh",
    description = "Runs JMH on the kernels' benchmarks, with JMH's own command line.",
    preprocessor = JmhCommand.Verbatim.class,
    footer = {
      """

      Benchmarks that compare. Read their secondary metrics, in ns per object or
      cell; the primary score is only the length of a round:
        MarkBenchmark.againstC        The default mark loop and C, on any graph
        MarkBenchmark.againstDefault  The default loop and one variant
        MarkBenchmark.variants        Any variants, joined by +
        EvacuateBenchmark.againstC    Copying a graph into to-space or segments
        SweepBenchmark.againstC       Sweeping cells, a random half of them dead
        AllocateBenchmark.againstC    Mutator.construct, C and HotSpot's new
        LimitsBenchmark.limits        Stores, memcpy and random loads in C
      The others time one side, and their primary score is the figure. -lp lists all
      benchmarks with their parameters. A graph is whatever gharial mark takes; for
      a class, set the system property gharial.classPath.

      A variant is LOOP:DEPTH:ENQUEUE:BITMAP:THREADS in the words of the runtime's
      flags, such as fifo:32:edge:byte:1. Parts left off the end take their
      defaults. There are also default, c-plain, c-fifo:16, c-fifo:32, and c for the
      fastest C loop. A variant that is named twice is loaded twice, and the gap
      between the two is the instrument's own error.

      -prof async uses the async-profiler in the jar, and -prof
      async:output=flamegraph saves flame graphs in the current folder. A benchmark
      that fails gives status 1, unless you give -foe false.""",
      "%nExamples:",
      "  gharial jmh -l",
      "  gharial jmh MarkBenchmark.againstC -p graph=app.heap -f 5",
      "  gharial jmh againstDefault -p variant=batch:32 -prof async"
    })
final class JmhCommand extends Subcommand {
  /** Warnings of what the lab has asked for, which no option turns off. */
  private static final Pattern EXPECTED =
      Pattern.compile("WARNING: (Using incubator modules|JMH lock is ignored)");

  @Parameters(paramLabel = "ARGUMENT", description = "For JMH. -h lists its options.")
  private List<String> arguments = new ArrayList<>();

  private final List<String> verbatim = new ArrayList<>();

  /** Takes every word before picocli can read it as an option, unless it is {@code --help}. */
  static final class Verbatim implements IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete")
    public boolean preprocess(
        Stack<String> words, CommandSpec command, ArgSpec argument, Map<String, Object> info) {
      if (!words.contains("--help") && !words.contains("--version")) {
        ((JmhCommand) command.userObject()).verbatim.addAll(words.reversed());
        words.clear();
      }
      return false;
    }
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    arguments.addAll(verbatim);
    CommandLineOptions options;
    try {
      options = new CommandLineOptions(arguments.toArray(String[]::new));
    } catch (CommandLineOptionException e) {
      throw new IllegalArgumentException(e.getMessage() + "; see gharial jmh -h", e);
    }
    if (options.shouldHelp()
        || options.shouldList()
        || options.shouldListWithParams()
        || options.shouldListProfilers()
        || options.shouldListResultFormats()) {
      return runJmh();
    }
    prepare(options);
    LabLock lock = LabLock.acquire(err());
    try (lock;
        Scratch scratch = new Scratch()) {
      supplyAsyncProfiler(scratch.folder());
      return runJmh();
    }
  }

  /** Refuses at once what would fail in a fork, and adds what the benchmarks need. */
  private void prepare(CommandLineOptions options) {
    List<String> chosen = chosen(options);
    refuse(chosen.isEmpty(), "no benchmark matches; gharial jmh -l lists them");
    values(options, "graph").forEach(Graphs::check);
    values(options, "variant").forEach(Variant::parse);
    values(options, "variants").forEach(Variant::parseAll);
    if (chosen.stream().anyMatch(name -> name.matches(".*\\.(againstC|limits)"))) {
      new CLibrary("limits").close();
    }
    String sides = Sides.class.getName();
    if (chosen.stream().anyMatch(name -> name.matches(".*\\.(variants|limits)"))
        && options.getProfilers().stream().noneMatch(each -> each.getKlass().equals(sides))) {
      arguments.addAll(0, List.of("-prof", sides));
    }
    if (!options.shouldFailOnError().hasValue()) {
      arguments.addAll(0, List.of("-foe", "true"));
    }
  }

  private static List<String> chosen(CommandLineOptions options) {
    Stream.concat(options.getIncludes().stream(), options.getExcludes().stream())
        .forEach(Patterns::compile);
    var silent = OutputFormatFactory.createFormatInstance(System.out, VerboseMode.SILENT);
    return BenchmarkList.defaultList()
        .find(silent, options.getIncludes(), options.getExcludes())
        .stream()
        .map(BenchmarkListEntry::getUsername)
        .toList();
  }

  private static Collection<String> values(CommandLineOptions options, String parameter) {
    return options.getParameter(parameter).orElse(List.of());
  }

  private void supplyAsyncProfiler(Path scratch) throws IOException {
    for (int i = 0; i < arguments.size(); i++) {
      String word = arguments.get(i);
      boolean follows = i > 0 && arguments.get(i - 1).matches("--?prof");
      if (word.matches((follows ? "" : "--?prof=") + "async(:.*)?") && !word.contains("libPath=")) {
        AsyncProfilerLoader.setExtractionDirectory(scratch);
        String library = "libPath=" + AsyncProfilerLoader.getAsyncProfilerPath();
        arguments.set(i, word + (word.contains(":") ? ";" : ":") + library);
      }
    }
  }

  /** JMH's JVM has this one's options, and each fork has those of JMH's. */
  private int runJmh() throws IOException, InterruptedException {
    // The lab's own lock is held already.
    List<String> options =
        new ArrayList<>(List.of("-Djmh.ignoreLock=true", "--sun-misc-unsafe-memory-access=allow"));
    if (ChildJvm.ownOptions().stream().noneMatch(each -> each.matches("-XX:\\+Use\\w+GC"))) {
      options.add("-XX:+UseSerialGC");
    }
    List<String> command = ChildJvm.likeThis(options, "org.openjdk.jmh.Main", arguments);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    Cleanup cleanup =
        new Cleanup(
            () -> {
              List<ProcessHandle> forks = process.descendants().toList();
              process.destroy();
              forks.forEach(ProcessHandle::destroy);
            });
    try (BufferedReader lines = process.inputReader()) {
      lines.lines().filter(EXPECTED.asPredicate().negate()).forEach(out()::println);
      return process.waitFor() == 0 ? 0 : Failures.FAILED;
    } finally {
      cleanup.finish();
    }
  }
}
