package dev.gharial.lab.profile;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The hottest methods and the hardware's counts, for any target. */
record SampleSections(Sampling sampling) {
  private static final int METHODS = 12;

  /** One line for each thing that this machine could not give. */
  List<String> gaps() {
    List<String> lines = new ArrayList<>();
    if (sampling.counters().isEmpty()) {
      lines.add("No hardware counters: " + sampling.whyNoCounters() + ".");
    }
    if (!sampling.flame().whyNone().isEmpty()) {
      lines.add("No flame graph: " + sampling.flame().whyNone());
    }
    return lines;
  }

  String clause() {
    List<Map.Entry<String, Long>> hottest = sampling.flame().hottest();
    long all = total(hottest);
    if (all == 0) {
      return "no samples were taken";
    }
    return "of "
        + all
        + " samples, "
        + hottest.stream()
            .limit(3)
            .map(method -> Figures.percent(method.getValue(), all) + " are in " + method.getKey())
            .collect(Collectors.joining(", "));
  }

  List<Section> sections(String command) {
    List<Section> sections = new ArrayList<>();
    if (!sampling.counters().isEmpty()) {
      Experiment.Builder chart =
          Experiment.bars("Misses counted by the processor", "event", "misses", "per object");
      List<List<String>> rows = new ArrayList<>();
      sampling
          .counters()
          .forEach(
              (event, count) -> {
                chart.point("counted", event, Spread.of(count));
                rows.add(List.of(event, Figures.number(count)));
              });
      sections.add(
          new Section(
              "Hardware counters",
              List.of("Processors differ in whether they count the misses of prefetches."),
              command,
              List.of(new Table("Counted by the processor", List.of("event", "per object"), rows)),
              List.of(chart.build(command))));
    }
    List<Map.Entry<String, Long>> hottest = sampling.flame().hottest();
    long all = total(hottest);
    if (all > 0) {
      Experiment.Builder chart = Experiment.bars("The hottest methods", "method", "samples", "%");
      for (Map.Entry<String, Long> method : hottest.subList(0, Math.min(METHODS, hottest.size()))) {
        chart.point("samples", method.getKey(), Spread.of(100.0 * method.getValue() / all));
      }
      String note =
          "Each of the "
              + all
              + " samples is charged to the innermost of Gharial's methods. The flame graph has the"
              + " whole stacks.";
      sections.add(
          new Section(
              "Where the time goes",
              List.of(note),
              command,
              List.of(),
              List.of(chart.build(command))));
    }
    return sections;
  }

  private static long total(List<Map.Entry<String, Long>> methods) {
    return methods.stream().mapToLong(Map.Entry::getValue).sum();
  }
}
