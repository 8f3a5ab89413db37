package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.AotCache;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Gharial's collectors with a real heap as their live data. */
public record ReplayStudy(Preset preset) implements Study {
  static final String PREFIX = "replay/";

  private static List<Step> once() {
    List<Step> steps = new ArrayList<>();
    for (String heap : Heaps.REAL) {
      for (RaceSide side : List.of(RaceSide.COPYING, RaceSide.NONMOVING, RaceSide.PAUSE_TARGET)) {
        steps.add(new Step(PREFIX + heap, side.name(), 6, space -> run(space, heap, side)));
      }
    }
    return steps;
  }

  private static JsonNode run(Workspace workspace, String heap, RaceSide side)
      throws StepFailedException, IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of(Heaps.argument(workspace, heap), "+RTS"));
    arguments.addAll(side.flags());
    JsonNode result = workspace.run(AotCache.options(workspace), arguments);
    Runs.requireAgreement(workspace, result);
    return result;
  }

  @Override
  public List<Step> steps() {
    return Step.inRounds(preset.choose(1, 3, 7), once());
  }

  @Override
  public boolean isUsual(Step step) {
    return step.subject().equals(PREFIX + Graphs.GHC);
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "Real heaps as workloads",
            preset.command("^" + PREFIX),
            results,
            "The heap is the live data, and each operation replaces a small random piece of it with a"
                + " fresh copy. Shapes and sharing are real; lifetimes are synthetic.");
    digest.table(
        once(),
        Metric.WALL,
        Metric.CPU,
        Metric.STALL,
        Metric.FULL_COLLECTION,
        Metric.PEAK_HEAP,
        Metric.RESIDENT);
    digest.bars(Metric.WALL, once());
    digest.bars(Metric.STALL, once());
    Experiment.Builder full = digest.bars(Metric.FULL_COLLECTION, once());
    results.steps(PREFIX + Graphs.GHC + "/").stream()
        .map(step -> results.of(step, JsonNode.class).getFirst().path("ghcCollectionMs"))
        .filter(JsonNode::isNumber)
        .findFirst()
        .ifPresent(ms -> full.point("GHC's own, once", Graphs.GHC, Spread.of(ms.asDouble())));
    return digest.build();
  }
}
