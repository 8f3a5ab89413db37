package dev.gharial.lab.suite.parts;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.special.Probe;
import dev.gharial.lab.special.Sample;
import java.util.Comparator;
import java.util.List;

/** Turns the samples of one {@link Probe} into a chart with its target. */
final class SpecialCharts {
  private static final double CHAIN_BOUND = 15;
  private static final double NO_GROWTH_BOUND = 2;
  private static final double PINNED_BOUND = 0.25;

  private final List<Sample> samples;
  private final List<String> series;
  private final List<Integer> sizes;

  private record Point(String series, int size, Spread spread) {
    double median() {
      return spread.median();
    }

    String cite(String unit) {
      return "%s %s (%s, %s)".formatted(Figures.number(median()), unit, series, size);
    }
  }

  SpecialCharts(List<Sample> samples) {
    this.samples = samples;
    series = samples.stream().map(Sample::series).distinct().toList();
    sizes = samples.stream().map(Sample::size).distinct().sorted().toList();
  }

  Experiment.Builder weakChain(String collector) {
    String title = "Weak chain, " + collector;
    return plot(Experiment.bars(title, "weak pointers", "major collection", "ms"))
        .target(
            ratio(
                title + ": longest against shortest",
                CHAIN_BOUND,
                slowestAt(sizes.getLast()),
                slowestAt(sizes.getFirst()),
                "ms"));
  }

  Experiment.Builder compact(String collector) {
    String title = "Compact region, " + collector;
    return plot(Experiment.lines(title, "data (MiB)", "major collection", "ms"))
        .target(growth(title + ": growth of a major collection", Probe.IN_REGION, "ms"));
  }

  Experiment.Builder minorPause(String collector) {
    String title = "Minor pause, " + collector;
    Experiment.Builder chart = plot(Experiment.lines(title, "old references", "pause", "us"));
    series.forEach(kind -> chart.target(growth(title + ": growth with " + kind, kind, "us")));
    return chart;
  }

  Experiment.Builder blockedThreads() {
    return plot(Experiment.bars("Snapshot pause", "blocked threads", "pause", "us"))
        .target(growth("Snapshot pause: growth with blocked threads", series.getFirst(), "us"));
  }

  Experiment.Builder bounded(String title, String counted) {
    Experiment.Builder chart = plot(Experiment.bars(title, counted, "pause", "us"));
    series.forEach(
        kind -> chart.target(growth(title + ": growth of a " + kind + " pause", kind, "us")));
    return chart;
  }

  Experiment.Builder pinned() {
    return plot(Experiment.bars("Pinned arrays, 1 in 64 kept", "arrays", "peak heap", "MiB"))
        .target(
            ratio(
                "Pinned arrays: peak heap of cells against blocks",
                PINNED_BOUND,
                point("nonmoving", sizes.getLast()),
                point("copying", sizes.getLast()),
                "MiB"));
  }

  private Experiment.Builder plot(Experiment.Builder chart) {
    for (String name : series) {
      sizes.forEach(size -> chart.point(name, size.toString(), point(name, size).spread()));
    }
    return chart;
  }

  /** The worst of the larger sizes against the smallest. */
  private Target growth(String name, String of, String unit) {
    Point worst =
        sizes.stream()
            .skip(1)
            .map(size -> point(of, size))
            .max(Comparator.comparingDouble(Point::median))
            .orElseThrow();
    return ratio(name, NO_GROWTH_BOUND, worst, point(of, sizes.getFirst()), unit);
  }

  private Point slowestAt(int size) {
    return series.stream()
        .map(name -> point(name, size))
        .max(Comparator.comparingDouble(Point::median))
        .orElseThrow();
  }

  private Point point(String name, int size) {
    List<Sample> found =
        samples.stream().filter(each -> each.series().equals(name) && each.size() == size).toList();
    return new Point(name, size, Spread.of(found, Sample::value));
  }

  private static Target ratio(String name, double bound, Point over, Point under, String unit) {
    return new Goal(name, Relation.AT_MOST, bound, Target.TIMES)
        .judge(over.median() / under.median(), over.cite(unit) + " / " + under.cite(unit));
  }
}
