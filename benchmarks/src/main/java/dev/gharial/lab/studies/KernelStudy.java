package dev.gharial.lab.studies;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Jmh;
import dev.gharial.lab.harness.LeftOutException;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.mark.CLibrary;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Allocation, evacuation, marking and sweeping beside C, and the machine's limits. */
public record KernelStudy(Preset preset) {
  /** The real heaps, and a tree that is too large for the caches. */
  static final List<String> GRAPHS =
      List.of(Graphs.GHC, Graphs.JAVAC, GraphKind.SHUFFLED_TREE.label());

  static final int OBJECTS = GraphKind.DEFAULT_OBJECTS;

  private static final String PREFIX = "peers/kernel/";
  private static final String HOTSPOT = "hotspot";
  private static final String LIMITS = "limits";
  private static final String QUESTION = "The kernels against C";
  private static final List<String> KERNELS = List.of("allocate", "evacuate", "mark", "sweep");

  private static final Map<String, Double> BOUNDS =
      Map.of("allocate", 2.3, "evacuate", 1.25, "mark", 1.15, "sweep", 1.2);

  /**
   * What one process measured.
   *
   * @param compiler the C compiler and its flags
   */
  record Result(int formatVersion, String kernel, List<Timing> timings, String compiler) {}

  /** The nanoseconds that one side took for each {@code unit}, over the iterations. */
  record Timing(String side, String role, String unit, Spread nanos) {}

  /** A kernel, and the graph that it runs on unless that is the benchmark's own. */
  private static List<String> races() {
    List<String> races = new ArrayList<>(List.of("allocate", "evacuate"));
    Heaps.REAL.forEach(heap -> races.add("evacuate/" + heap));
    GRAPHS.forEach(graph -> races.add("mark/" + graph));
    races.add("sweep");
    return races;
  }

  public Study study() {
    List<Step> once = new ArrayList<>();
    races()
        .forEach(
            race ->
                once.add(
                    new Step(
                        PREFIX + race, "", race.contains("/") ? 9 : 5, space -> run(space, race))));
    once.add(new Step(PREFIX + LIMITS, "", 5, this::limits));
    // What C2 makes of a loop differs from one process to the next, so each is repeated.
    return new Study(preset.choose(1, 4, 9), once)
        .usual(step -> !step.name().endsWith(LIMITS) && !step.name().endsWith("evacuate/javac"))
        .section("Kernels against C", preset.command("^" + PREFIX), this::describe)
        .answering(this::answer);
  }

  private Jmh fork(Workspace workspace, String benchmark, List<String> more)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(preset.iterations());
    arguments.addAll(more);
    return Jmh.fork(workspace, benchmark, List.of(), arguments);
  }

  public static void requireCompiler(String source) throws LeftOutException {
    try {
      new CLibrary(source).close();
    } catch (CLibrary.UnavailableException e) {
      throw new LeftOutException(String.valueOf(e.getMessage()));
    }
  }

  private Result run(Workspace workspace, String race)
      throws StepFailedException, IOException, InterruptedException {
    String[] words = race.split("/", -1);
    if (workspace.earlier().steps(PREFIX).isEmpty()) {
      requireCompiler(LIMITS);
    }
    String benchmark = words[0].substring(0, 1).toUpperCase(Locale.ROOT) + words[0].substring(1);
    List<String> graph =
        words.length == 1 ? List.of() : Heaps.parameters(workspace, words[1], OBJECTS);
    Jmh fork = fork(workspace, benchmark + "Benchmark.againstC", graph);
    List<Timing> timings = new ArrayList<>();
    for (String side : List.of("java", "c")) {
      String role = side.equals("c") ? "PEER" : "DEFAULT";
      String unit = race.equals("sweep") ? "cell" : "object";
      timings.add(record(workspace, side, role, unit, fork.metric(side + "Nanos")));
    }
    if (race.equals("allocate")) {
      timings.add(record(workspace, HOTSPOT, "PEER", "object", fork.metric("newNanos")));
    }
    return new Result(1, race, timings, String.join("", fork.remarks("compiler: ")));
  }

  private Result limits(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    requireCompiler(LIMITS);
    Jmh fork = fork(workspace, "LimitsBenchmark.limits", MarkTable.SIDES);
    List<Timing> timings = new ArrayList<>();
    for (String side : fork.metrics().keySet()) {
      String unit = side.contains("loads") ? "load" : "KiB";
      timings.add(
          record(workspace, side.replace(" over ", ", "), "LIMIT", unit, fork.metric(side)));
    }
    return new Result(1, LIMITS, timings, String.join("", fork.remarks("compiler: ")));
  }

  private static Timing record(
      Workspace workspace, String side, String role, String unit, List<Double> nanos) {
    workspace.recorder().side(side).add(MarkTable.TIME, "ns", nanos);
    return new Timing(side, role, unit, Spread.of(nanos));
  }

  private static Series nanos(Results results, String race, String side) {
    return results.series(PREFIX + race + "/" + side, MarkTable.TIME);
  }

  private static Estimate ratio(Results results, String race) {
    return Estimate.ratio(nanos(results, race, "java"), nanos(results, race, "c"));
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "Each kernel is the one that the runtime runs with no flags. In a fresh JVM it takes turns"
            + " with its C twins on the same memory, and every outcome is checked. A JVM is one"
            + " observation, and a ratio is against the fastest C.",
        "Allocation leaves out the pauses that it causes, since the C side has no collector.");
    Experiment.Builder chart = digest.bars("Kernels", "kernel", "time", "ns per object");
    for (String race : races()) {
      Series java = nanos(results, race, "java");
      Series c = nanos(results, race, "c");
      chart.point("Java", race, java).point("C", race, c);
      digest.atMost(
          "Kernel " + race + " against C",
          Objects.requireNonNull(BOUNDS.get(race.split("/", -1)[0])),
          java,
          c,
          "ns");
    }
    digest.finding(
        "Allocation takes %s the time of HotSpot's own new.",
        Estimate.ratio(nanos(results, "allocate", "java"), nanos(results, "allocate", HOTSPOT)));
    for (String step : results.steps(PREFIX)) {
      Result result = results.of(step, Result.class).getFirst();
      digest.note("C: " + result.compiler());
      if (result.kernel().equals(LIMITS)) {
        digest.table(
            "The machine's limits",
            result.timings().stream().map(Timing::side).toList(),
            List.of("ns for each KiB or load"),
            heading -> heading,
            (side, heading) -> nanos(results, LIMITS, side).text());
      }
    }
  }

  private Answer answer(Results results) {
    Experiment.Builder chart =
        Experiment.bars(QUESTION, "kernel", "time against C", "x").reference("C", 1);
    races().forEach(race -> chart.point("Java", race.replace("/", ", "), ratio(results, race)));
    StringJoiner clauses = new StringJoiner(", ");
    for (String kernel : KERNELS) {
      Stream.of("/" + Graphs.GHC, "/" + Graphs.JAVAC, "", "/" + GRAPHS.getLast())
          .map(graph -> kernel + graph)
          .filter(race -> ratio(results, race).isMeasured())
          .findFirst()
          .map(race -> ratio(results, race).text() + " to " + race)
          .ifPresent(clause -> clauses.add(clause.replaceFirst("/(.*)", " the $1 heap")));
    }
    return clauses.length() == 0
        ? new Answer(QUESTION, "No kernel was raced against C.", null)
        : new Answer(
            QUESTION,
            "Against C's time, the kernels take " + clauses + ".",
            chart.build(preset.command("^" + PREFIX)));
  }
}
