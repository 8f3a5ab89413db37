package dev.gharial.lab.cli;

import dev.gharial.lab.compare.Comparison;
import dev.gharial.lab.compare.Contest;
import dev.gharial.lab.compare.Race;
import dev.gharial.lab.compare.Verdicts;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Build;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.studies.Preset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial compare}: races two builds or two sets of flags, or reads two result folders. */
@Command(
    name = "compare",
    description = "Races two builds, or compares two result folders, and fails if B has regressed.",
    footer = {
      """

      A race without --workload or --benchmark runs kv and cache at about half their
      default sizes. A revision is built in a temporary folder; to race uncommitted
      work, give its jar. Two pairs run whatever the budget is.

      The verdict of a race says where the interval of B/A lies:
        REGRESSION            Wholly above 1 plus the threshold; the status is 1
        better                Wholly below 1
        within the threshold  Wholly below 1 plus the threshold
        not resolved          Across that bound; give a larger --budget
      The last two also say "worse" if it lies above 1. The column "could see" is
      the smallest difference that an interval of that width shows.

      On Linux, A and B take turns of 50 ms, except with runtime flags, a .stg
      program or a benchmark. Give --no-turns for a class that sleeps or reads the
      clock. Use nohup for a race that is to outlive its shell, or it fails with
      "exit status 129".

      Two folders are compared on the figures that they share by name. Each is
      better, worse, a REGRESSION, or not resolved if its interval includes 1.
      Figures of peers and of the machine are never a regression. With the default
      --noise, a time must be two to three times as long to fail. Lower it on a
      quiet machine, as far as two runs of one commit still agree.""",
      "%nExamples:",
      "  gharial compare old.jar new.jar --workload kv",
      "  gharial compare main HEAD --benchmark MarkBenchmark.againstC -p graph=javac",
      "  gharial compare --flags-a=-A4m --flags-b=-A32m --workload app.heap",
      "  gharial compare results/reference results/latest"
    })
final class CompareCommand extends HeapCommand {
  /** The first allocates and evacuates; the second writes to old objects, marks and sweeps. */
  private static final List<List<String>> SHORT_SET =
      List.of(List.of("kv", "--size", "500000"), List.of("cache", "--size", "600000"));

  @Parameters(
      arity = "0..2",
      paramLabel = "A B",
      hideParamSyntax = true,
      description =
          "Two result folders; or two builds, each a gharial.jar or a git revision. With flags to compare, one build or none.")
  private List<String> operands = new ArrayList<>();

  @Option(
      names = "--workload",
      paramLabel = "NAME|FILE",
      completionCandidates = Names.OfWorkloads.class,
      description = "What to race on, as for run; a class may be inside the jars. Repeatable.")
  private List<String> workloads = new ArrayList<>();

  @Mixin private WorkloadOptions options;

  @Option(names = "--benchmark", paramLabel = "REGEX", description = "JMH benchmarks to race on.")
  private @Nullable String benchmark;

  @Option(
      names = "-p",
      paramLabel = "NAME=VALUES",
      description = "A parameter of the benchmarks. Repeatable.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--flags-a",
      paramLabel = "FLAGS",
      description = "Runtime flags for A, after those of +RTS.")
  private String flagsA = "";

  @Option(names = "--flags-b", paramLabel = "FLAGS", description = "Likewise for B.")
  private String flagsB = "";

  @Option(
      names = "--threshold",
      paramLabel = "PERCENT",
      description = "Fail if a figure is certainly worse by more than this (default: 5).")
  private double threshold = 5;

  @Option(
      names = "--budget",
      paramLabel = "SECONDS",
      description = "The longest that a race may measure for (default: ${DEFAULT-VALUE}).")
  private int budget = 270;

  @Option(
      names = "--no-turns",
      description =
          "Run A and B one after the other, which is less precise but compares pauses too.")
  private boolean noTurns;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      description = "Save a race's measurements as JSON.")
  private @Nullable Path json;

  @Option(
      names = "--noise",
      paramLabel = "PERCENT",
      description = "How far the machine's speed drifts between two folders (default: 10).")
  private double noise = 10;

  @Override
  public Integer call() throws IOException, InterruptedException, StepFailedException {
    refuse(
        operands.size() != 2 && (flagsA + flagsB).isBlank(),
        "give A and B, or --flags-a or --flags-b; see gharial compare --help");
    requirePercent("--threshold", threshold);
    requirePercent("--noise", noise);
    if (operands.stream().noneMatch(operand -> Files.isDirectory(Path.of(operand)))) {
      return race();
    }
    boolean racing =
        spec.commandLine().getParseResult().matchedOptions().stream()
            .anyMatch(option -> !option.longestName().matches("--threshold|--noise"));
    refuse(
        racing || !runtimeFlags.isEmpty(),
        "result folders are compared as they are, with only --threshold and --noise");
    Comparison comparison =
        new Comparison(Path.of(operands.getFirst()), Path.of(operands.getLast()), threshold, noise);
    comparison.lines().forEach(out()::println);
    return comparison.hasRegression() ? ExitCode.SOFTWARE : ExitCode.OK;
  }

  private int race() throws IOException, InterruptedException, StepFailedException {
    requireSensibleRace();
    Map<String, String> commits = new HashMap<>();
    for (String operand : operands) {
      if (Files.exists(Path.of(operand))) {
        Build.requireJar(Path.of(operand));
      } else {
        Optional<String> commit = Build.commit(operand);
        refuse(commit.isEmpty(), operand + " is not a result folder, a jar or a git revision");
        commits.put(operand, commit.orElseThrow());
      }
    }
    try (Harness harness = new Harness(Path.of(""), err())) {
      Workspace workspace = harness.workspace(new Step("prepare", "", 0, space -> ""));
      List<Optional<Path>> jars = new ArrayList<>();
      for (String operand : operands) {
        String commit = commits.get(operand);
        if (commit != null) {
          harness.say("building " + operand);
        }
        // A copy, so that a rebuild during the race cannot change what is measured.
        Path jar = commit == null ? Path.of(operand) : Build.make(workspace, commit);
        jars.add(Optional.of(Files.copy(jar, harness.scratch().resolve(jars.size() + ".jar"))));
      }
      while (jars.size() < 2) {
        jars.add(jars.isEmpty() ? Optional.empty() : jars.getFirst());
      }
      Race race = new Race(harness, threshold / 100);
      race.run(
          steps(new Contest(jars, List.of(flags(flagsA), flags(flagsB))), workspace),
          Duration.ofSeconds(budget));
      Verdicts verdicts = race.verdicts();
      verdicts.lines().forEach(out()::println);
      if (json != null) {
        JsonFiles.write(
            json, Map.of("formatVersion", 1, "measurements", harness.results().measurements()));
      }
      return verdicts.hasRegression() ? ExitCode.SOFTWARE : ExitCode.OK;
    }
  }

  private static void requirePercent(String option, double value) {
    refuse(!(value >= 0 && value <= 1000), option + " takes 0 to 1000 percent, not " + value);
  }

  private void requireSensibleRace() {
    requirePositive("--budget", budget);
    refuse(given("--noise"), "--noise is for result folders; a race measures its own");
    refuse(options.size != null && workloads.isEmpty(), "--size needs a --workload");
    refuse(
        benchmark == null ? !parameters.isEmpty() : hasFlags() && workloads.isEmpty(),
        "-p is for a --benchmark, and runtime flags are for workloads");
    refuse(
        workloads.stream().map(Graphs::label).distinct().count() < workloads.size(),
        "two workloads have the same name");
    if (json != null) {
      AtomicFiles.requireWritable(json);
    }
  }

  private boolean hasFlags() {
    return !flags(flagsA + " " + flagsB).isEmpty();
  }

  private List<String> flags(String own) {
    return Stream.concat(runtimeFlags.stream(), Stream.of(own.split("\\s+")))
        .filter(flag -> !flag.isEmpty())
        .toList();
  }

  /** Turns would disturb a program's timers, and flags such as a pause target. */
  private List<Step> steps(Contest contest, Workspace workspace)
      throws IOException, InterruptedException, StepFailedException {
    List<List<String>> runs =
        workloads.isEmpty() && benchmark == null
            ? SHORT_SET
            : workloads.stream().map(options::forRun).toList();
    List<Step> steps = new ArrayList<>();
    for (List<String> run : runs) {
      boolean turns = !noTurns && !hasFlags() && !run.getFirst().endsWith(".stg");
      steps.addAll(contest.workload(Graphs.label(run.getFirst()), run, turns));
    }
    if (benchmark != null) {
      List<String> arguments = new ArrayList<>(Preset.STANDARD.iterations());
      parameters.forEach(parameter -> arguments.addAll(List.of("-p", parameter)));
      contest
          .benchmarks(workspace, benchmark)
          .forEach(name -> steps.addAll(contest.benchmark(name, arguments)));
    }
    return steps;
  }
}
