package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The studies that only run a few programs under a few settings, and set the figures side by side.
 */
public record RunStudies(Preset preset) {
  static final String REPLAY = "replay/";

  private static final List<String> LAZY_PROGRAMS =
      List.of("sieve", "queens", "fibonacci", "ring", "bank", "memo", "selector", "caf");

  /** Gharial's collectors with a real heap as their live data. */
  public Study replay() {
    List<Step> once = new ArrayList<>();
    for (String heap : Heaps.REAL) {
      for (RaceSide side : List.of(RaceSide.COPYING, RaceSide.NONMOVING, RaceSide.PAUSE_TARGET)) {
        Step.Action run = workspace -> Runs.agreeing(workspace, List.of(heap), side.flags());
        once.add(new Step(REPLAY + heap, side.name(), 14, run));
      }
    }
    return new Study(preset.choose(1, 3, 7), once)
        .usual(step -> step.name().matches(REPLAY + Graphs.GHC + "/.*(copying|nonmoving)"))
        .withNoiseFloor()
        .section("Real heaps as workloads", preset.command("^" + REPLAY), this::describeReplay);
  }

  private void describeReplay(Digest digest, Results results) {
    digest.note(
        "The heap is the live data, and each operation replaces a small random piece of it with a"
            + " fresh copy. Shapes and sharing are real; lifetimes are synthetic.");
    digest.table(
        Metric.WALL,
        Metric.CPU,
        Metric.STALL,
        Metric.FULL_COLLECTION,
        Metric.PEAK_HEAP,
        Metric.RESIDENT);
    digest.bars(Metric.WALL);
    digest.bars(Metric.STALL);
    Experiment.Builder full = digest.bars(Metric.FULL_COLLECTION);
    results.steps(REPLAY + Graphs.GHC + "/").stream()
        .map(step -> results.of(step, JsonNode.class).getFirst().path("ghcCollectionMs"))
        .filter(JsonNode::isNumber)
        .findFirst()
        .ifPresent(ms -> full.point("GHC's own, once", Graphs.GHC, Spread.of(ms.asDouble())));
  }

  /** Two mutators on one heap, with parallel copying and without. It has no target. */
  public Study mutators() {
    List<Step> once =
        List.of(
            twoMutators("binary-trees", 16, "parallel", "-qn2"),
            twoMutators("binary-trees", 16, "serial", "-qg"),
            twoMutators("kv", 100_000, "parallel", "-qn2"),
            twoMutators("kv", 100_000, "serial", "-qg"));
    return new Study(preset.choose(1, 3, 7), once)
        .section("Two mutators", preset.command("^mutators/"), this::describeMutators);
  }

  private static Step twoMutators(String workload, int size, String side, String flag) {
    String[] arguments = {"--mutators", "2", "--size", "" + size, "+RTS", "-N2", flag};
    return new Step("mutators/" + workload, side, 3, space -> Runs.run(space, workload, arguments));
  }

  private void describeMutators(Digest digest, Results results) {
    digest.note(
        "Two mutators each run the whole workload, at a reduced size, in one heap with -N2 and"
            + " the non-moving collector. The nurseries are copied by two threads, or with -qg"
            + " by one. The runs are short, so their times include compiling the workload.");
    digest.bars(Metric.WALL);
    digest.bars(Metric.TOTAL_PAUSE);
  }

  /** What the event log costs: {@code kv} with it and without. */
  public Study eventLog() {
    Step off = Runs.step("eventlog/kv", "off", "kv");
    Step on = new Step(off.subject(), "on", Runs.seconds("kv"), RunStudies::logged);
    return new Study(preset.choose(1, 5, 11), List.of(off, on))
        .section("The event log", preset.command("^eventlog/"), this::describeEventLog);
  }

  private static JsonNode logged(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    Path log = workspace.scratch().resolve("kv.eventlog");
    JsonNode result = Runs.run(workspace, "kv", "+RTS", "-l", "-ol" + log);
    if (!Files.exists(log) || Files.size(log) == 0) {
      throw new StepFailedException("wrote no event log");
    }
    return result;
  }

  private void describeEventLog(Digest digest, Results results) {
    digest.note(
        "kv runs with -l and without, under the non-moving collector. The log has its default"
            + " classes of events, and goes to a file in a temporary folder.");
    digest.bars(Metric.WALL);
    Series on = results.series("eventlog/kv/on", Metric.WALL);
    Series off = results.series("eventlog/kv/off", Metric.WALL);
    digest.atMost("kv: wall time with the event log", 1.03, on, off, "ms");
  }

  /** The lazy programs at their default sizes, under both collectors. It has no target. */
  public Study lazy() {
    List<Step> once = new ArrayList<>();
    for (String program : LAZY_PROGRAMS) {
      for (String side : Runs.COLLECTORS) {
        once.add(new Step("lazy/" + program, side, 2.5, space -> runLazy(space, program, side)));
      }
    }
    return new Study(preset.choose(1, 3, 7), once)
        .withNoiseFloor()
        .section("Lazy programs", preset.command("^lazy/"), this::describeLazy);
  }

  private static JsonNode runLazy(Workspace workspace, String program, String collector)
      throws StepFailedException, IOException, InterruptedException {
    String file = workspace.unpack("programs/" + program + ".stg").toString();
    String threads = List.of("fibonacci", "bank").contains(program) ? "-N2" : "-N1";
    JsonNode result =
        workspace.run(List.of(), List.of(file, "+RTS", threads, Runs.flag(collector)));
    Runs.requireSameOutput(
        Files.readString(workspace.printed()),
        Files.readString(workspace.unpack("programs/" + program + ".out")));
    return result;
  }

  private void describeLazy(Digest digest, Results results) {
    digest.note(
        "Each program runs at its default size and must print what GHC does; fibonacci and bank"
            + " run with -N2. The runs are short, so their times include compiling the"
            + " interpreter. memo and caf ask for major collections, and waiting for one counts"
            + " as a pause.");
    List.of(Metric.WALL, Metric.MAX_PAUSE, Metric.TOTAL_PAUSE).forEach(digest::bars);
  }

  /** The workloads with one mutator, run by this build and by the one in {@code jar}. */
  public Study baseline(Path jar) {
    List<Step> once = new ArrayList<>();
    for (String workload : Runs.WORKLOADS) {
      Step.Action old = workspace -> Runs.run(workspace.use(jar), workload);
      once.add(new Step("compare/" + workload, "baseline", Runs.seconds(workload), old));
      once.add(Runs.step("compare/" + workload, "current", workload));
    }
    String command = withBaseline(preset.command("^compare/"));
    return new Study(preset.choose(1, 5, 11), once)
        .usual(step -> true)
        .section("Against a baseline", command, this::describeBaseline);
  }

  /** Adds the option to a {@code bench} command, without this machine's path. */
  public static String withBaseline(String command) {
    return command.replaceFirst(" --preset ", " --baseline JAR --preset ");
  }

  private void describeBaseline(Digest digest, Results results) {
    digest.note(
        "This build and the jar given as --baseline run each workload in pairs, at its default"
            + " size and with each build's default flags.");
    List<Series> ratios = new ArrayList<>();
    for (String workload : Runs.WORKLOADS) {
      Series current = results.series("compare/" + workload + "/current", Metric.WALL);
      ratios.add(current.over(results.series("compare/" + workload + "/baseline", Metric.WALL)));
      digest.finding(
          "On " + workload + ", this build takes %s the baseline's time.",
          Estimate.of(ratios.getLast()));
    }
    digest.bars(Metric.WALL);
    digest.atMost(
        "One mutator: wall time against the baseline",
        1.05,
        Estimate.of(Series.geometricMean(ratios)),
        "the geometric mean of all four workloads");
  }
}
