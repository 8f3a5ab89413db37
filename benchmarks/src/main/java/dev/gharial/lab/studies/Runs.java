package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.harness.AotCache;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Steps that run a built-in workload, each held to its recorded checksum. */
final class Runs {
  static final String COPYING = "copying";
  static final String NONMOVING = "nonmoving";
  static final List<String> COLLECTORS = List.of(COPYING, NONMOVING);
  static final List<String> WORKLOADS = Workloads.all().stream().map(Workload::name).toList();
  static final String PAUSE_TARGET = "--pause-target=1ms";
  static final int HEAP_EXHAUSTED = 251;

  private Runs() {}

  static String flag(String collector) {
    return "--" + collector + "-gc";
  }

  static Workload named(String workload) {
    return Workloads.named(workload).orElseThrow();
  }

  /** How long a process takes to run a workload at its default size. */
  static double seconds(String workload) {
    return workload.equals("window") ? 2.5 : 6;
  }

  /** A run at the default size, unless the arguments give another. */
  static Step step(String subject, String side, String workload, String... arguments) {
    return new Step(
        subject, side, seconds(workload), workspace -> run(workspace, workload, arguments));
  }

  static JsonNode run(Workspace workspace, String workload, String... arguments)
      throws StepFailedException, IOException, InterruptedException {
    JsonNode result =
        workspace.run(List.of(), Stream.concat(Stream.of(workload), Stream.of(arguments)).toList());
    int size = result.path("size").asInt();
    requireChecksum(
        result,
        knownChecksum(workload, size)
            .orElseThrow(() -> new StepFailedException("no checksum is known for size " + size)));
    return result;
  }

  /** Runs what has no recorded checksum, such as a real heap. All of its runs must agree. */
  static JsonNode agreeing(Workspace workspace, List<String> run, List<String> flags)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(run);
    arguments.set(0, Heaps.argument(workspace, run.getFirst()));
    arguments.add("+RTS");
    arguments.addAll(flags);
    JsonNode result = workspace.run(AotCache.options(workspace), arguments);
    requireAgreement(workspace, result);
    return result;
  }

  static void requireSameOutput(String ours, String ghcs) throws StepFailedException {
    if (!ours.lines().toList().equals(ghcs.lines().toList())) {
      throw new StepFailedException(
          "printed " + ours.lines().toList() + ", but GHC prints " + ghcs.lines().toList());
    }
  }

  static Optional<String> knownChecksum(String workload, int size) {
    return Workloads.knownChecksum(workload, size, 0).stream()
        .mapToObj(Long::toUnsignedString)
        .findAny();
  }

  static void requireChecksum(JsonNode result, String expected) throws StepFailedException {
    String given = result.path("checksum").asText();
    if (!given.equals(expected)) {
      throw new StepFailedException("wrong checksum " + given + ", expected " + expected);
    }
  }

  /** Fails unless the checksum is that of the earlier runs of the step's subject. */
  static void requireAgreement(Workspace workspace, JsonNode result) throws StepFailedException {
    Optional<JsonNode> first =
        workspace.earlier().runs().stream()
            .filter(run -> run.step().startsWith(workspace.step().subject() + "/"))
            .flatMap(run -> Stream.ofNullable(run.result().findValue("checksum")))
            .findFirst();
    if (first.isPresent()) {
      requireChecksum(result, first.get().asText());
    }
  }

  /** A place for the run's histograms in the result folder. */
  static String hlog(Workspace workspace, String name) throws IOException {
    return workspace
        .resultFile("hlog/" + name + "-" + workspace.step().round() + ".hlog")
        .toString();
  }
}
