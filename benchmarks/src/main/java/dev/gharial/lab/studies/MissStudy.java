package dev.gharial.lab.studies;

import dev.gharial.lab.cache.MissProbe;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Where the default mark loop misses the cache, by the cache model. */
public record MissStudy(Preset preset) {
  private static final String PREFIX = "misses/";
  private static final String QUESTION = "Where marking misses the cache";

  public Study study() {
    List<Step> once =
        KernelStudy.GRAPHS.stream()
            .map(graph -> new Step(PREFIX + graph, "", 6, workspace -> run(workspace, graph)))
            .toList();
    return new Study(1, once)
        .usual(step -> true)
        .section("Cache misses by type", preset.command("^" + PREFIX), this::describe)
        .answering(this::answer);
  }

  private static MissProbe run(Workspace workspace, String graph)
      throws StepFailedException, IOException, InterruptedException {
    String heap = Heaps.argument(workspace, graph);
    List<String> arguments = List.of(heap, "" + KernelStudy.OBJECTS, workspace.output().toString());
    MissProbe misses = workspace.probe(MissProbe.class, arguments, MissProbe.class);
    workspace.recorder().add("misses waited for", "per object", waited(misses));
    return misses;
  }

  private static double waited(MissProbe probe) {
    return probe.misses().values().stream().mapToDouble(MissProbe.Split::waited).sum();
  }

  private static double prefetched(MissProbe probe) {
    return probe.misses().values().stream().mapToDouble(MissProbe.Split::prefetched).sum();
  }

  private static Map<String, MissProbe> byGraph(Results results) {
    Map<String, MissProbe> probes = new LinkedHashMap<>();
    for (String step : results.steps(PREFIX)) {
      probes.put(step.substring(PREFIX.length()), results.of(step, MissProbe.class).getFirst());
    }
    return probes;
  }

  private void describe(Digest digest, Results results) {
    digest.note(
        "A model of the caches follows every load and store of one cycle of the default loop, so"
            + " these are counts and not timings. gharial profile has the other levels, the TLB,"
            + " and the hardware's counters where the system gives them.");
    for (String step : results.steps(PREFIX)) {
      MissProbe probe = results.of(step, MissProbe.class).getFirst();
      digest.note("The model has " + probe.geometry() + ".");
      String title = step.substring(PREFIX.length()) + ": misses that the loop waits for";
      Experiment.Builder chart =
          digest.bars(title, "type", probe.level() + " misses", "per object marked");
      probe.types().forEach((type, misses) -> chart.point("waited for", type, Spread.of(misses)));
    }
  }

  private Answer answer(Results results) {
    Map<String, MissProbe> probes = byGraph(results);
    if (probes.isEmpty()) {
      return new Answer(QUESTION, "Not measured.", null);
    }
    Experiment.Builder chart =
        Experiment.stacks(QUESTION, "heap", "modelled L2 misses", "per object");
    StringJoiner clauses = new StringJoiner("; ");
    for (Map.Entry<String, MissProbe> each : probes.entrySet()) {
      String graph = each.getKey();
      MissProbe probe = each.getValue();
      probe
          .misses()
          .forEach(
              (region, split) -> {
                chart.point(
                    region, graph + ": all", Spread.of(split.prefetched() + split.waited()));
                chart.point(region, graph + ": not prefetched", Spread.of(split.waited()));
              });
      double all = waited(probe) + prefetched(probe);
      long share = Math.round(100 * waited(probe) / all);
      String worst = probe.types().keySet().stream().findFirst().orElse("");
      clauses.add(
          "%s on %s, with %s%% not prefetched".formatted(Figures.number(all), graph, share)
              + (share == 0 ? "" : " (most on " + worst + ")"));
    }
    String sentence = "The mark loop's modelled L2 misses for each object are " + clauses + ".";
    return new Answer(QUESTION, sentence, chart.build(preset.command("^" + PREFIX)));
  }
}
