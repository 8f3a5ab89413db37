package dev.gharial.lab.suite.parts;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.mark.MarkResult;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The mark loops on other graphs than the shuffled tree: a real dump, and generated shapes. */
public final class GraphStudy implements Study<MarkResult> {
  private static final String PREFIX = "graph/";
  private static final int OBJECTS = 1 << 22;
  private static final Duration DUMP = Duration.ofSeconds(15);
  private static final Duration GENERATED = Duration.ofSeconds(45);

  private final Preset preset;

  public GraphStudy(Preset preset) {
    this.preset = preset;
  }

  @Override
  public List<Step<MarkResult>> steps() {
    List<String> graphs = preset.choose(List.of(), List.of(Graphs.JAVAC), Graphs.names());
    return graphs.stream().map(this::step).toList();
  }

  private Step<MarkResult> step(String graph) {
    Step.Action<MarkResult> action =
        workspace -> {
          List<String> arguments = arguments(graph);
          arguments.addAll(List.of("--json", workspace.output().toString()));
          return workspace.gharial(arguments, MarkResult.class);
        };
    return new Step<>(
        PREFIX + graph.replace(':', '-'), 1, graph.equals(Graphs.JAVAC) ? DUMP : GENERATED, action);
  }

  private static List<String> arguments(String graph) {
    List<String> arguments = new ArrayList<>(List.of("mark", "--graph", graph, "--rounds", "5"));
    if (!graph.equals(Graphs.JAVAC)) {
      arguments.addAll(List.of("--objects", Integer.toString(OBJECTS)));
    }
    return arguments;
  }

  @Override
  public List<Section> sections(List<Measured<MarkResult>> results, Optional<Spread> noiseFloorMs) {
    List<String> notes = new ArrayList<>();
    List<Experiment> charts = new ArrayList<>();
    notes.add("Each chart has every mark loop on one graph. Shorter is better.");
    for (Measured<MarkResult> measured : results) {
      MarkResult table = measured.result();
      table.notes().forEach(note -> notes.add(table.graph() + ", " + note));
      String title = "Marking " + table.graph() + ", " + table.objects() + " objects";
      Experiment.Builder chart = MarkStudy.chart(title, table);
      charts.add(chart.build("scripts/gharial " + String.join(" ", arguments(table.graph()))));
    }
    return List.of(
        new Section(
            "Mark loops, graph by graph", notes, preset.command("^" + PREFIX), List.of(), charts));
  }
}
