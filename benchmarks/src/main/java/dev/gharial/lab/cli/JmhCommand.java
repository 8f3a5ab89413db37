package dev.gharial.lab.cli;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.LabLock;
import dev.gharial.lab.jmh.Sides;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.Cleanup;
import dev.gharial.lab.process.FileTrees;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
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
import picocli.CommandLine.Spec;

/** {@code gharial jmh}: JMH's own command line, in a JVM that has what it needs. */
@Command(
    name = "jmh",
    description = "Runs JMH on the kernels' benchmarks, with JMH's own command line.",
    preprocessor = JmhCommand.Verbatim.class,
    footer = {
      "%nExamples:",
      "  gharial jmh -l",
      "  gharial jmh MarkBenchmark.againstC -p graph=app.heap -f 5",
      "  gharial jmh againstDefault -p variant=batch:32 -prof async"
    })
final class JmhCommand implements Callable<Integer> {
  /** Warnings of what the lab has asked for, which no option turns off. */
  private static final Pattern EXPECTED =
      Pattern.compile("WARNING: (Using incubator modules|JMH lock is ignored)");

  @Spec private CommandSpec spec;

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
    PrintWriter err = spec.commandLine().getErr();
    LabLock lock = LabLock.acquire(err);
    Path scratch = Files.createTempDirectory("gharial-jmh");
    Cleanup cleanup = new Cleanup(() -> FileTrees.discard(scratch, err));
    try (lock) {
      supplyAsyncProfiler(scratch);
      return runJmh();
    } finally {
      cleanup.finish();
    }
  }

  /** Refuses at once what would fail in a fork, and adds what the benchmarks need. */
  private void prepare(CommandLineOptions options) {
    List<String> chosen = chosen(options);
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException("no benchmark matches; gharial jmh -l lists them");
    }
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
    try {
      return BenchmarkList.defaultList()
          .find(
              OutputFormatFactory.createFormatInstance(System.out, VerboseMode.SILENT),
              options.getIncludes(),
              options.getExcludes())
          .stream()
          .map(BenchmarkListEntry::getUsername)
          .toList();
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "'" + e.getPattern() + "' is not a regular expression: " + e.getDescription(), e);
    }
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
    List<String> options =
        new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
    boolean hasCollector = options.stream().anyMatch(each -> each.matches("-XX:\\+Use\\w+GC"));
    options.addAll(hasCollector ? List.of() : List.of("-XX:+UseSerialGC"));
    options.add("--enable-native-access=ALL-UNNAMED");
    options.add("--sun-misc-unsafe-memory-access=allow");
    // The lab's own lock is held already.
    options.add("-Djmh.ignoreLock=true");
    List<String> command = new ArrayList<>(List.of(ChildJvm.JAVA));
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), "org.openjdk.jmh.Main"));
    command.addAll(arguments);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    Cleanup cleanup =
        new Cleanup(
            () -> {
              List<ProcessHandle> forks = process.descendants().toList();
              process.destroy();
              forks.forEach(ProcessHandle::destroy);
            });
    try (BufferedReader lines = process.inputReader()) {
      lines
          .lines()
          .filter(EXPECTED.asPredicate().negate())
          .forEach(spec.commandLine().getOut()::println);
      return process.waitFor() == 0 ? 0 : Failures.FAILED;
    } finally {
      cleanup.finish();
    }
  }
}
