package dev.gharial.lab.suite.race;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.peers.JavaPeer;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.suite.race.RaceResult.Report;
import dev.gharial.lab.suite.study.AotCache;
import dev.gharial.lab.suite.study.Workspace;
import dev.gharial.lab.workloads.Workloads;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs the sides of one workload, and remembers what later turns need from earlier ones. */
final class RaceRunner {
  static final long ROOMY_MEBIBYTES = 1024;
  static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+UseTransparentHugePages",
          "-XX:+UseCompactObjectHeaders",
          "-XX:+ExitOnOutOfMemoryError");

  private static final int JVM_OUT_OF_MEMORY = 3;
  private static final int GHC_OUT_OF_MEMORY = 251;
  private static final Pattern NO_SUCH_COLLECTOR =
      Pattern.compile("Use\\w+GC not supported|Unrecognized VM option 'Use\\w+GC'");
  private static final long SEED = 0;

  private final String workload;
  private final int size;
  private final GhcPeer ghc;
  private final AotCache cache;
  private final Patience patience;
  private final Map<RaceSide, RaceResult> retired = new EnumMap<>(RaceSide.class);
  private @Nullable String checksum;
  private long tightMebibytes;
  private double slowestMs;

  /** How long a peer may take: four times the slowest side so far, within these bounds. */
  record Patience(Duration least, Duration most) {
    static final Patience USUAL = new Patience(Duration.ofSeconds(30), Duration.ofSeconds(60));

    Duration after(double slowestMs) {
      return slowestMs == 0
          ? most
          : Duration.ofMillis(
              Math.clamp(Math.round(4 * slowestMs), least.toMillis(), most.toMillis()));
    }
  }

  private record Launch(String runtime, List<String> flags, List<String> command) {}

  RaceRunner(String workload, int size, GhcPeer ghc, AotCache cache, Patience patience) {
    this.cache = cache;
    this.workload = workload;
    this.size = size;
    this.ghc = ghc;
    this.patience = patience;
    Workloads.knownChecksum(workload, size, SEED)
        .ifPresent(known -> checksum = Long.toUnsignedString(known));
  }

  RaceResult run(Workspace workspace, RaceSide side, int round)
      throws StepFailedException, IOException, InterruptedException {
    RaceResult earlier = retired.get(side);
    if (earlier != null) {
      return earlier.satOut(round);
    }
    RaceResult result =
        switch (side.kind) {
          case GHARIAL -> runGharial(workspace, side, round);
          case GHC -> runGhc(workspace, side, round);
          case ROOMY_JVM -> runJvm(workspace, side, round, ROOMY_MEBIBYTES);
          case TIGHT_JVM -> runJvm(workspace, side, round, tightMebibytes(workspace));
        };
    Report report = result.report();
    if (report == null) {
      retired.put(side, result);
      return result;
    }
    requireAgreement(report.checksum());
    if (side.kind != RaceSide.Kind.TIGHT_JVM) {
      slowestMs = Math.max(slowestMs, result.processMs());
    }
    if (side == RaceSide.BEST && tightMebibytes == 0) {
      tightMebibytes = Math.ceilDiv(report.peakHeapBytes(), 1L << 20);
    }
    return result;
  }

  /** The checksum is the recorded one, or at other sizes the first side's. */
  private void requireAgreement(String given) throws StepFailedException {
    if (checksum == null) {
      checksum = given;
    } else if (!checksum.equals(given)) {
      throw new StepFailedException("wrong checksum " + given + ", expected " + checksum);
    }
  }

  /** If the selection left out Gharial's best side, that runs once unrecorded. */
  private long tightMebibytes(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    if (tightMebibytes == 0) {
      run(workspace, RaceSide.BEST, 0);
    }
    return tightMebibytes;
  }

  private RaceResult runGharial(Workspace workspace, RaceSide side, int round)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of("run", workload, "--size", "" + size));
    arguments.addAll(List.of("--json", workspace.output().toString(), "+RTS"));
    arguments.addAll(side.flags);
    List<String> command = cache.command(workspace, arguments);
    long start = System.nanoTime();
    workspace.printedBy(command);
    double processMs = msSince(start);
    Report report = JsonFiles.read(workspace.output(), Report.class);
    return new RaceResult(round, size, "Gharial", side.flags, processMs, report, null);
  }

  private RaceResult runGhc(Workspace workspace, RaceSide side, int round)
      throws StepFailedException, IOException, InterruptedException {
    Optional<GhcPeer.Program> program = ghc.program(workspace);
    if (program.isEmpty()) {
      String problem = "is not installed (sudo apt-get install ghc, or ghcup install ghc --set)";
      return new RaceResult(round, size, "GHC", side.flags, 0, null, problem);
    }
    List<String> command = new ArrayList<>(List.of(program.get().binary().toString()));
    command.addAll(List.of(workload, "" + size, "" + SEED, "+RTS", "-T"));
    command.addAll(side.flags);
    Launch launch = new Launch(program.get().version(), side.flags, command);
    return runPeer(workspace, launch, round, GHC_OUT_OF_MEMORY, "ran out of memory");
  }

  private RaceResult runJvm(Workspace workspace, RaceSide side, int round, long mebibytes)
      throws StepFailedException, IOException, InterruptedException {
    List<String> flags = new ArrayList<>(side.flags);
    flags.addAll(List.of("-Xms" + mebibytes + "m", "-Xmx" + mebibytes + "m"));
    flags.addAll(JVM_FLAGS);
    List<String> command = new ArrayList<>(List.of(ChildJvm.JAVA));
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), JavaPeer.class.getName()));
    command.addAll(List.of(workload, "" + size, "" + SEED));
    Launch launch = new Launch("HotSpot " + Runtime.version(), flags, command);
    String exhausted = "ran out of memory in " + mebibytes + " MiB";
    return runPeer(workspace, launch, round, JVM_OUT_OF_MEMORY, exhausted);
  }

  private RaceResult runPeer(
      Workspace workspace, Launch launch, int round, int outOfMemoryStatus, String exhausted)
      throws StepFailedException, IOException, InterruptedException {
    Duration limit = patience.after(slowestMs);
    String problem = null;
    long start = System.nanoTime();
    try {
      ChildProcess.run(launch.command(), limit, workspace.log(), workspace.log());
    } catch (StepFailedException e) {
      if (e.exitedWith(outOfMemoryStatus)) {
        problem = exhausted + " in round " + round;
      } else if (msSince(start) >= (double) limit.toMillis()) {
        problem = "was stopped after " + limit.toSeconds() + " s in round " + round;
      } else if (NO_SUCH_COLLECTOR.matcher(printed(workspace)).find()) {
        problem = "is not in this JDK (sdk install java 25-tem)";
      } else {
        throw e;
      }
    }
    double processMs = msSince(start);
    Report report = problem == null ? peerReport(workspace) : null;
    return new RaceResult(
        round, size, launch.runtime(), launch.flags(), processMs, report, problem);
  }

  /** A runtime may print warnings around the peer's one line. */
  private static Report peerReport(Workspace workspace) throws StepFailedException, IOException {
    String json =
        printed(workspace)
            .lines()
            .filter(line -> line.startsWith("{"))
            .findFirst()
            .orElseThrow(() -> new StepFailedException("printed no result"));
    Files.writeString(workspace.output(), json);
    return JsonFiles.read(workspace.output(), Report.class);
  }

  private static String printed(Workspace workspace) throws IOException {
    return new String(Files.readAllBytes(workspace.log()), StandardCharsets.UTF_8);
  }

  private static double msSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e6;
  }
}
