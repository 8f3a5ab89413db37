package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.harness.AotCache;
import dev.gharial.lab.harness.LeftOutException;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.peers.JavaPeer;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.studies.RaceResult.Report;
import dev.gharial.lab.studies.RaceSide.Kind;
import dev.gharial.lab.workloads.PeakLive;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.HeapOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs the sides of the race on one workload.
 *
 * <p>Wall and CPU time cover the workload alone, and CPU time counts every thread, compilers
 * included. Start-up runs from the runtime's start to the workload's, and includes Gharial's
 * warm-up. The whole process is timed on the suite's clock.
 *
 * <p>The peak heap is Gharial's heap with its side tables, GHC's {@code max_mem_in_use_bytes}, or
 * the sum of the peaks of HotSpot's pools, which leaves out its collector's side tables. HotSpot's
 * collectors other than ZGC compress references, and so allocate fewer bytes. ZGC gets huge pages
 * only where {@code /sys/kernel/mm/transparent_hugepage/shmem_enabled} allows them.
 *
 * @param patience how long a peer may take
 */
record Racer(String workload, int size, String ghc, Duration patience) {
  static final long ROOMY_MEBIBYTES = 1024;
  static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+UseTransparentHugePages",
          "-XX:+UseCompactObjectHeaders",
          "-XX:+ExitOnOutOfMemoryError");

  private static final long NURSERY_MEBIBYTES = 4;
  private static final List<Double> LOWER_FACTORS = List.of(2.0, 1.2);
  private static final int JVM_OUT_OF_MEMORY = 3;
  private static final Pattern NO_SUCH_COLLECTOR =
      Pattern.compile("Use\\w+GC not supported|Unrecognized VM option 'Use\\w+GC'");

  /** One for each workload. The quick preset reduces the sizes; that of a tree is its depth. */
  static List<Racer> all(Preset preset) {
    List<Racer> racers = new ArrayList<>();
    for (Workload workload : Workloads.all()) {
      int size = workload.defaultSize();
      int reduced = workload.hasOperations() ? size / 10 : size - 4;
      racers.add(
          new Racer(
              workload.name(), preset.choose(reduced, size, size), "ghc", Duration.ofSeconds(45)));
    }
    return racers;
  }

  Step step(RaceSide side) {
    double seconds = size < Runs.named(workload).defaultSize() ? 1 : Runs.seconds(workload);
    return new Step("peers/" + workload, side.name(), seconds, workspace -> run(workspace, side));
  }

  private RaceResult run(Workspace workspace, RaceSide side)
      throws StepFailedException, IOException, InterruptedException {
    List<RaceResult> earlier = workspace.earlier().of(side.step(workload), RaceResult.class);
    if (!earlier.isEmpty() && earlier.getLast().report() == null) {
      return earlier.getLast().satOut(workspace.step().round());
    }
    RaceResult result =
        switch (side.kind()) {
          case GHARIAL -> gharial(workspace, side);
          case GHC -> ghc(workspace, side, earlier);
          case JVM, TIGHT_JVM -> jvm(workspace, side);
        };
    Report report = result.report();
    if (report != null) {
      ObjectNode figures = (ObjectNode) JsonFiles.tree(report);
      Runs.requireChecksum(figures, Runs.knownChecksum(workload, size).orElse(report.checksum()));
      Runs.requireAgreement(workspace, figures);
      Metric.recordAll(
          figures.put("size", size).put("processMs", result.processMs()), workspace.recorder());
    }
    return result;
  }

  long limitMebibytes(RaceSide side) {
    return Math.round(side.multiple() * PeakLive.bytes(workload, size, 0) / (1 << 20))
        + NURSERY_MEBIBYTES;
  }

  /** Under a limit, a factor equal to the side's multiple lets the old generation fill it. */
  private List<String> runtimeFlags(RaceSide side, double factor) {
    List<String> flags = new ArrayList<>(side.flags());
    if (side.multiple() > 0) {
      flags.addAll(List.of("-M" + limitMebibytes(side) + "m", "-F" + Figures.number(factor)));
    }
    return flags;
  }

  private RaceResult gharial(Workspace workspace, RaceSide side)
      throws StepFailedException, IOException, InterruptedException {
    List<String> flags = runtimeFlags(side, side.multiple());
    try {
      HeapOptions.parse(flags);
    } catch (IllegalArgumentException e) {
      if (side.multiple() == 0) {
        throw e;
      }
      // A multiple of little live data can be less than the nursery calls for.
      String problem = "did not start (" + e.getMessage() + ")";
      return new RaceResult(workspace.step().round(), size, "Gharial", flags, 0, null, problem);
    }
    List<String> arguments = new ArrayList<>(List.of(workload, "--size", "" + size, "+RTS"));
    arguments.addAll(flags);
    List<String> command = workspace.runCommand(AotCache.options(workspace), arguments);
    return launch(workspace, side, "Gharial", flags, command);
  }

  /**
   * The first round finds GHC's flags, and later rounds keep to them. GHC's non-moving collector
   * can run out of memory because of a generous {@code -F}, so lower ones are then tried.
   */
  private RaceResult ghc(Workspace workspace, RaceSide side, List<RaceResult> earlier)
      throws StepFailedException, IOException, InterruptedException {
    GhcPeer peer = GhcPeer.compile(workspace, ghc);
    if (!earlier.isEmpty()) {
      return ghc(workspace, side, peer, earlier.getLast().flags());
    }
    RaceResult result = ghcOnBetterPages(workspace, side, peer, side.multiple());
    for (double factor : LOWER_FACTORS) {
      if (factor < side.multiple() && result.ranOutOfMemory()) {
        result = ghcOnBetterPages(workspace, side, peer, factor);
      }
    }
    return result;
  }

  /** Runs with huge pages and without. The faster counts. */
  private RaceResult ghcOnBetterPages(
      Workspace workspace, RaceSide side, GhcPeer peer, double factor)
      throws StepFailedException, IOException, InterruptedException {
    List<String> flags = runtimeFlags(side, factor);
    if (!GhcPeer.HAS_HUGE_PAGES) {
      return ghc(workspace, side, peer, flags);
    }
    List<String> huge = Stream.concat(flags.stream(), Stream.of(GhcPeer.HUGE_PAGES)).toList();
    return Collections.min(
        List.of(ghc(workspace, side, peer, huge), ghc(workspace, side, peer, flags)),
        Comparator.comparingDouble(
            run -> run.report() == null ? Double.MAX_VALUE : run.processMs()));
  }

  private RaceResult ghc(Workspace workspace, RaceSide side, GhcPeer peer, List<String> flags)
      throws StepFailedException, IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of(peer.binary().toString(), workload, "" + size, "0", "+RTS", "-T"));
    command.addAll(flags);
    if (command.remove(GhcPeer.HUGE_PAGES)) {
      command.addAll(0, List.of("env", GhcPeer.HUGE_PAGES));
    }
    return launch(workspace, side, peer.version(), flags, command);
  }

  private RaceResult jvm(Workspace workspace, RaceSide side)
      throws StepFailedException, IOException, InterruptedException {
    long mebibytes =
        side.kind() == Kind.TIGHT_JVM
            ? tightMebibytes(workspace)
            : side.multiple() > 0 ? limitMebibytes(side) : ROOMY_MEBIBYTES;
    List<String> flags = new ArrayList<>(side.flags());
    flags.addAll(List.of("-Xms" + mebibytes + "m", "-Xmx" + mebibytes + "m"));
    flags.addAll(JVM_FLAGS);
    List<String> command = new ArrayList<>(List.of(ChildJvm.JAVA));
    command.addAll(flags);
    command.addAll(
        List.of("-cp", workspace.classPath(), JavaPeer.class.getName(), workload, "" + size, "0"));
    return launch(workspace, side, "HotSpot " + Runtime.version(), flags, command);
  }

  /** If the selection left out Gharial's default side, that runs unrecorded. */
  private long tightMebibytes(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    RaceSide ours = RaceSide.NONMOVING;
    List<RaceResult> runs = workspace.earlier().of(ours.step(workload), RaceResult.class);
    RaceResult first = runs.isEmpty() ? gharial(workspace, ours) : runs.getFirst();
    return Math.ceilDiv(Objects.requireNonNull(first.report()).peakHeapBytes(), 1L << 20);
  }

  /** A peer, or Gharial under a limit, may run out of memory or time without failing the step. */
  private RaceResult launch(
      Workspace workspace, RaceSide side, String runtime, List<String> flags, List<String> command)
      throws StepFailedException, IOException, InterruptedException {
    boolean mustFinish = side.kind() == Kind.GHARIAL && side.multiple() == 0;
    int round = workspace.step().round();
    Report report = null;
    String problem = null;
    try {
      String printed = workspace.start(command, mustFinish ? workspace.step().timeout() : patience);
      if (side.kind() != Kind.GHARIAL) {
        // A runtime may print warnings around the peer's one line.
        Files.write(
            workspace.output(), printed.lines().filter(line -> line.startsWith("{")).toList());
      }
      report = workspace.read(Report.class);
    } catch (StepFailedException e) {
      boolean exhausted =
          e.exitedWith(runtime.startsWith("HotSpot") ? JVM_OUT_OF_MEMORY : Runs.HEAP_EXHAUSTED);
      if (NO_SUCH_COLLECTOR.matcher(workspace.logged()).find()) {
        throw new LeftOutException("this JDK lacks that collector (sdk install java 25-tem)");
      } else if (mustFinish
          || (!exhausted && workspace.lastProcessMs() < (double) patience.toMillis())) {
        throw e;
      }
      problem =
          exhausted ? RaceResult.OUT_OF_MEMORY : "was stopped after " + patience.toSeconds() + " s";
      problem += " in round " + round;
    }
    return new RaceResult(round, size, runtime, flags, workspace.lastProcessMs(), report, problem);
  }
}
