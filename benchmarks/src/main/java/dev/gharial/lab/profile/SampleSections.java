package dev.gharial.lab.profile;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The hottest methods and the hardware's counts, for any target. */
record SampleSections(Sampling sampling) {
  private static final int METHODS = 12;

  /** The counts in a line, and a line for each thing that this machine could not give. */
  List<String> remarks() {
    String counts =
        sampling.counters().isEmpty()
            ? "No hardware counters: " + sampling.whyNone() + "."
            : sampling.counters().entrySet().stream()
                .map(event -> Figures.number(event.getValue()) + " " + event.getKey())
                .collect(Collectors.joining(", ", "Counted per object: ", "."));
    String why = sampling.flame().whyNone();
    return why.isEmpty() ? List.of(counts) : List.of(counts, "No flame graph: " + why);
  }

  String clause() {
    long all = total();
    return sampling.flame().hottest().stream()
        .limit(3)
        .map(method -> Figures.percent(method.getValue(), all) + " are in " + method.getKey())
        .reduce((first, next) -> first + ", " + next)
        .map(shares -> "of " + all + " samples, " + shares)
        .orElse("no samples were taken");
  }

  List<Section> sections(String command) {
    List<Section> sections = new ArrayList<>();
    if (!sampling.counters().isEmpty()) {
      var chart =
          Experiment.bars("Misses counted by the processor", "event", "misses", "per object");
      sampling.counters().forEach((event, each) -> chart.point("counted", event, Spread.of(each)));
      String note = "Processors differ in whether they count the misses of prefetches.";
      sections.add(section("Hardware counters", note, chart.build(command)));
    }
    long all = total();
    if (all > 0) {
      Experiment.Builder chart = Experiment.bars("The hottest methods", "method", "samples", "%");
      for (var method : sampling.flame().hottest().stream().limit(METHODS).toList()) {
        chart.point("samples", method.getKey(), Spread.of(100.0 * method.getValue() / all));
      }
      String note = "Each of the %d samples is charged to the innermost of Gharial's methods.";
      sections.add(section("Where the time goes", note.formatted(all), chart.build(command)));
    }
    return sections;
  }

  private static Section section(String title, String note, Experiment chart) {
    return new Section(title, List.of(note), chart.command(), List.of(), List.of(chart));
  }

  private long total() {
    return sampling.flame().hottest().stream().mapToLong(Map.Entry::getValue).sum();
  }
}
