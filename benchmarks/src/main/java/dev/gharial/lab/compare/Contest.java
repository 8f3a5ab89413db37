package dev.gharial.lab.compare;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.TurnTaking;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.io.Patterns;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Metric;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.HdrHistogram.HistogramLogReader;

/**
 * What two builds, or two sets of flags, are raced on: the steps of one pair.
 *
 * <p>Neither side starts from an ahead-of-time cache. Two caches of one jar differ in their
 * profiles, which would favour the same side in every pair.
 *
 * @param jars of A and B; null for this build
 * @param flags the runtime's flags for A and B
 */
public record Contest(List<Optional<Path>> jars, List<List<String>> flags) {
  static final List<String> SIDES = List.of("A", "B");

  private Workspace as(Workspace workspace, int side) {
    return workspace.use(jars.get(side).orElse(Path.of(System.getProperty("java.class.path"))));
  }

  /**
   * A workload.
   *
   * @param run the arguments of {@code gharial run}, the workload first
   * @param mayTakeTurns false if pauses are wanted, or what it does depends on a clock
   */
  public List<Step> workload(String name, List<String> run, boolean mayTakeTurns) {
    if (mayTakeTurns && TurnTaking.AVAILABLE) {
      return List.of(new Step(name, "", 120, workspace -> takeTurns(workspace, run)));
    }
    List<Step> pair = new ArrayList<>();
    for (int i = 0; i < SIDES.size(); i++) {
      int side = i;
      Step.Action action =
          workspace -> as(workspace, side).run(List.of(), arguments(workspace, run, side));
      pair.add(new Step(name, SIDES.get(side), 60, action));
    }
    return pair;
  }

  private List<String> arguments(Workspace workspace, List<String> run, int side) {
    List<String> arguments = new ArrayList<>(run);
    arguments.set(0, Graphs.save(run.getFirst(), workspace.shared()).toString());
    arguments.add("+RTS");
    arguments.addAll(flags.get(side));
    return arguments;
  }

  private List<JsonNode> takeTurns(Workspace workspace, List<String> run)
      throws StepFailedException, IOException, InterruptedException {
    List<Integer> order = Step.inTurn(workspace.step().round(), List.of(0, 1));
    List<List<String>> commands = new ArrayList<>();
    for (int side : order) {
      List<String> arguments =
          new ArrayList<>(List.of("run", "--json", file(workspace, side, "json").toString()));
      arguments.addAll(List.of("--hlog", file(workspace, side, "hlog").toString()));
      arguments.addAll(arguments(workspace, run, side));
      commands.add(as(workspace, side).java(List.of(), Workspace.COMMAND_LINE, arguments));
    }
    List<TurnTaking.Turns> turns = TurnTaking.run(workspace, commands);
    List<JsonNode> results = new ArrayList<>();
    for (int side : order) {
      ObjectNode result = JsonFiles.read(file(workspace, side, "json"), ObjectNode.class);
      double start = startMs(file(workspace, side, "hlog"));
      double wallMs =
          turns.get(results.size()).within(start, start + result.path("wallMs").asDouble());
      results.add(
          result
              .retain("size", "seed", "cpuMs", "peakHeapBytes", "peakResidentBytes")
              .put("wallMs", wallMs));
      Metric.recordAll(result, workspace.recorder().side(SIDES.get(side)));
    }
    return results;
  }

  private static Path file(Workspace workspace, int side, String kind) {
    return workspace.scratch().resolve(side + "." + kind);
  }

  /** Only the histogram log says when, after start-up, the workload began. */
  private static double startMs(Path hlog) throws IOException {
    try (HistogramLogReader log = new HistogramLogReader(hlog.toFile())) {
      log.nextIntervalHistogram();
      return 1000 * log.getStartTimeSec();
    }
  }

  /** A JMH benchmark, with each combination of its parameters as a figure. */
  public List<Step> benchmark(String name, List<String> arguments) {
    List<Step> pair = new ArrayList<>();
    for (int i = 0; i < SIDES.size(); i++) {
      int side = i;
      Step.Action action =
          workspace -> {
            Jmh fork = Jmh.fork(as(workspace, side), name, List.of(), arguments);
            fork.entries().forEach(entry -> Jmh.record(entry, workspace.recorder()));
            return fork.entries();
          };
      pair.add(new Step(name, SIDES.get(side), 60, action));
    }
    return pair;
  }

  /** The benchmarks of both builds in whose names the expression is found. */
  public List<String> benchmarks(Workspace workspace, String regex)
      throws StepFailedException, IOException, InterruptedException {
    List<List<String>> found = new ArrayList<>();
    for (int side = 0; side < SIDES.size(); side++) {
      List<String> list =
          as(workspace, side).java(List.of(), "org.openjdk.jmh.Main", List.of("-l"));
      found.add(
          workspace
              .start(list)
              .lines()
              .skip(1)
              .filter(Patterns.compile(regex).asPredicate())
              .map(Jmh::shortName)
              .toList());
    }
    List<String> shared = found.getFirst().stream().filter(found.getLast()::contains).toList();
    if (shared.isEmpty()) {
      throw new IllegalArgumentException(
          "no benchmark of both builds matches '" + regex + "'; see gharial jmh -l");
    }
    return shared;
  }
}
