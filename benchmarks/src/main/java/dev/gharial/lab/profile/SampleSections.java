package dev.gharial.lab.profile;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The hottest methods and the hardware's counts, for any target. */
record SampleSections(String target, Sampling sampling) {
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

  String sentence() {
    long all = total();
    return sampling.flame().hottest().stream()
        .limit(3)
        .map(method -> Figures.percent(method.getValue(), all) + " are in " + method.getKey())
        .reduce((first, next) -> first + ", " + next)
        .map(shares -> "In " + target + ", of " + all + " samples, " + shares + ".")
        .orElse("In " + target + ", no samples were taken.");
  }

  List<Section> sections(String command) {
    Experiment.Builder methods = Experiment.bars("The hottest methods", "method", "samples", "%");
    for (var method : sampling.flame().hottest().stream().limit(METHODS).toList()) {
      methods.point("samples", method.getKey(), Spread.of(100.0 * method.getValue() / total()));
    }
    var misses =
        Experiment.bars("Misses counted by the processor", "event", "misses", "per object");
    sampling.counters().forEach((event, each) -> misses.point("counted", event, Spread.of(each)));
    String charged = "Each sample is charged to the innermost of Gharial's methods.";
    String differ = "Processors differ in whether they count the misses of prefetches.";
    return Stream.of(
            section("Where the time goes", charged, methods.build(command), List.of(sentence())),
            section("Hardware counters", differ, misses.build(command), List.of()))
        .filter(section -> !section.experiments().getFirst().series().isEmpty())
        .toList();
  }

  private static Section section(String title, String note, Experiment chart, List<String> found) {
    return new Section(title, List.of(note), chart.command(), List.of(), List.of(chart), found);
  }

  private long total() {
    return sampling.flame().hottest().stream().mapToLong(Map.Entry::getValue).sum();
  }
}
