package dev.gharial.lab.report;

import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Spread;
import java.util.List;
import java.util.stream.Stream;

/** Made-up summaries, with the given text wherever a user's words can appear. */
final class Summaries {
  static final String AWKWARD = "</script><!--<img src=x onerror=alert(1)> {{echarts}} $1 \\";

  private static final Estimate RATIO = new Estimate(1.5, 1.25, 2, 5);

  private Summaries() {}

  static Summary plain(String text) {
    return withAnswers(text, List.of());
  }

  /** Four answers that are as crowded as the suite's can be. */
  static Summary answered(String text) {
    Experiment.Builder bars = Experiment.bars(text, "kernel", "time", "x").reference("C", 1);
    for (int i = 0; i < 8; i++) {
      bars.point(text, text + " " + i, i == 7 ? new Estimate(4, 0.01, 1600, 2) : RATIO);
    }
    Experiment.Builder stacks = Experiment.stacks(text, "heap", "misses", "per object");
    Experiment.Builder scatter = Experiment.scatter(text, "pause (ms)", "speed", "MB/s").logX();
    for (String label : List.of(text, "javac", "tree")) {
      for (int i = 1; i <= 6; i++) {
        stacks.point("the region " + i, label, Spread.of(i));
      }
      for (int i = 1; i <= 9; i++) {
        scatter.point("collector " + i, label, Spread.of(i, i * i), Spread.of(i, label.length()));
      }
    }
    String sentence = text + " takes 1.5x (1.25-2) the time of C,".repeat(8) + " and no more.";
    return withAnswers(
        text,
        Stream.of(bars, bars, stacks, scatter)
            .map(chart -> new Answer(text + "?", sentence, chart.build(text)))
            .toList());
  }

  static Summary withAnswers(String text, List<Answer> answers) {
    Experiment experiment =
        Experiment.lines(text, "depth", "time", "ns")
            .point(text, "8", Spread.of(1.5, 2.5, 4))
            .point("other", "16", Spread.of(7))
            .reference(text, 2)
            .target(
                new Goal(text, Relation.AT_LEAST, 3, Target.TIMES)
                    .judge(new Estimate(2.5, 2.4, 2.6, 3), text))
            .target(new Goal("close", Relation.AT_MOST, 1.6, Target.TIMES).judge(RATIO, text))
            .build(text);
    List<Section> sections =
        List.of(new Section(text, List.of(text), text, List.of(), List.of(experiment)));
    return new Summary(
        Summary.FORMAT_VERSION,
        Summary.targetsOf(sections),
        List.of(text),
        text,
        "quick",
        "2026-01-01T00:00:00Z",
        61,
        List.of(text, "Warning: " + text + " is busy.".repeat(20), "Left out " + text),
        new Environment(
            text, 2, 1L << 30, text, text, List.of(text), List.of(text), null, false, "madvise"),
        sections,
        List.of(),
        List.of(),
        answers,
        List.of(),
        0.75);
  }
}
