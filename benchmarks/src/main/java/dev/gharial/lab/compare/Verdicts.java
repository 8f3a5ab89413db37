package dev.gharial.lab.compare;

import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The answer of a {@link Race}: one line for each figure. */
public record Verdicts(List<Line> figures, double threshold, List<String> notes) {
  record Line(Race.Figure figure, Estimate ratio) {}

  /** Whether any figure's whole interval lies past the threshold. */
  public boolean hasRegression() {
    return figures.stream().anyMatch(line -> line.ratio().low() > 1 + threshold);
  }

  static String verdict(Estimate ratio, double threshold) {
    if (ratio.low() > 1 + threshold) {
      return "REGRESSION";
    } else if (ratio.high() < 1) {
      return "better";
    } else if (ratio.high() <= 1 + threshold) {
      return ratio.low() > 1 ? "worse, within the threshold" : "within the threshold";
    }
    return ratio.low() > 1 ? "worse; not resolved against the threshold" : "not resolved";
  }

  /** The table, the notes, and last the conclusion. */
  public List<String> lines() {
    List<String> columns =
        List.of("figure", "A", "B", "pairs", "B/A", "interval", "could see", "verdict");
    List<String> lines =
        new ArrayList<>(new Table("", columns, figures.stream().map(this::cells).toList()).lines());
    lines.add("");
    lines.add(
        "A and B are medians; less is better. The intervals hold together with 95% confidence.");
    lines.addAll(notes);
    long open =
        figures.stream()
            .filter(line -> line.figure().isTime() && line.ratio().high() > 1 + threshold)
            .count();
    String unresolved = open + " of the times " + (open == 1 ? "is" : "are");
    String past = " past " + Figures.number(100 * threshold) + "%";
    lines.add(
        hasRegression()
            ? "Regression" + past + "."
            : "No regression"
                + past
                + (open == 0 ? "." : " was shown, but " + unresolved + " not resolved."));
    return lines;
  }

  private List<String> cells(Line line) {
    Race.Figure figure = line.figure();
    Estimate ratio = line.ratio();
    Function<Series, String> median =
        side ->
            figure.unit().isEmpty()
                ? ""
                : Figures.number(side.spread().median()) + " " + figure.unit();
    return List.of(
        figure.name(),
        median.apply(figure.a()),
        median.apply(figure.b()),
        Integer.toString(ratio.count()),
        String.format(Locale.ROOT, "%.3f", ratio.value()),
        ratio.interval(),
        ratio.resolution() < 10
            ? String.format(Locale.ROOT, "%.1f%%", 100 * ratio.resolution())
            : "-",
        verdict(ratio, threshold));
  }
}
