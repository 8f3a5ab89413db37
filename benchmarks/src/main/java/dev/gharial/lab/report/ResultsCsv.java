package dev.gharial.lab.report;

import dev.gharial.lab.io.Csv;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;

/** Renders every plotted figure of a summary as CSV: a row for each point and each reference. */
public final class ResultsCsv {
  private static final List<String> COLUMNS =
      List.of(
          "section,chart,series,label,x_axis,x,x_min,x_max,quantity,unit,median,min,max,count,whiskers"
              .split(","));

  private ResultsCsv() {}

  /** Returns the whole file. */
  public static String render(Summary summary) {
    StringBuilder csv = new StringBuilder(Csv.row(COLUMNS));
    for (Answer answer : summary.answers()) {
      Experiment chart = answer.chart();
      if (chart != null) {
        append(csv, answer.question(), chart);
      }
    }
    for (Section section : summary.sections()) {
      section.experiments().forEach(chart -> append(csv, section.title(), chart));
    }
    return csv.toString();
  }

  private static void append(StringBuilder csv, String section, Experiment chart) {
    for (Experiment.Line series : chart.series()) {
      series.points().forEach(point -> csv.append(row(section, chart, series.name(), point)));
    }
    for (Experiment.Reference level : chart.references()) {
      Experiment.Point point = new Experiment.Point("reference", Spread.of(level.value()));
      csv.append(row(section, chart, level.name(), point));
    }
  }

  private static String row(
      String section, Experiment chart, String series, Experiment.Point point) {
    List<Object> cells =
        new ArrayList<>(List.of(section, chart.title(), series, point.x(), chart.xAxis()));
    Spread at = point.at();
    cells.addAll(at == null ? List.of("", "", "") : List.of(at.median(), at.min(), at.max()));
    Spread y = point.y();
    cells.addAll(List.of(chart.quantity(), chart.unit(), y.median(), y.min(), y.max(), y.count()));
    boolean repeated = y.count() > 1 || (at != null && at.count() > 1);
    cells.add(!repeated ? "" : chart.intervals() ? "95% interval" : "range");
    return Csv.row(cells);
  }
}
