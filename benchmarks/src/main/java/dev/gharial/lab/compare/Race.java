package dev.gharial.lab.compare;

import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs pairs until they are enough, and judges B against A.
 *
 * <p>How many are enough follows from how much the pairs so far vary, and never from which side is
 * ahead. Stopping at a lucky moment would make the intervals too narrow.
 */
public final class Race {
  private static final int PILOT_PAIRS = 4;
  private static final int LEAST_PAIRS = 8;
  private static final int MOST_PAIRS = 10_000;

  /**
   * The times share most of the chance that some interval is wrong. Pauses and memory, which vary
   * far more and are only watched, share the rest.
   */
  private static final double ERROR_OF_TIMES = 0.9 * Estimate.ERROR;

  private static final Set<String> TIMES = Set.of(Metric.WALL.label, "time");
  private static final Set<String> WATCHED =
      Stream.of(
              Metric.CPU,
              Metric.TOTAL_PAUSE,
              Metric.P99_PAUSE,
              Metric.MAX_PAUSE,
              Metric.PEAK_HEAP,
              Metric.RESIDENT)
          .map(metric -> metric.label)
          .collect(Collectors.toSet());

  private final Harness harness;
  private final double threshold;

  private int pairs;

  /** One figure of both sides. */
  record Figure(String name, String what, String unit, Series a, Series b) {
    boolean isTime() {
      return TIMES.contains(what);
    }
  }

  /** The threshold is a fraction. */
  public Race(Harness harness, double threshold) {
    this.harness = harness;
    this.threshold = threshold;
  }

  /**
   * Runs two pairs at least, and no round that would end past the budget.
   *
   * @param once the steps that give one pair of everything that is raced on
   */
  public void run(List<Step> once, Duration budget) throws IOException, InterruptedException {
    long end = System.nanoTime() + budget.toNanos();
    long roundNanos = 0;
    for (int needed = LEAST_PAIRS; pairs < needed; needed = needed()) {
      long start = System.nanoTime();
      long affordable = pairs < 2 ? MOST_PAIRS : (end - start) / roundNanos;
      if (affordable < 1) {
        break;
      }
      String planned =
          pairs < PILOT_PAIRS ? "the pilot" : "" + Math.min(needed, pairs + affordable);
      harness.say("pair " + ++pairs + " of " + planned);
      for (Step step : Step.inRound(pairs, once)) {
        harness.run(step).requireSuccess();
      }
      roundNanos = System.nanoTime() - start;
    }
  }

  /**
   * Enough for an interval of half the threshold, which tells no change from twice the threshold.
   */
  private int needed() {
    List<Figure> times = figures(harness.results()).stream().filter(Figure::isTime).toList();
    return times.stream()
        .map(figure -> figure.b().over(figure.a()))
        .filter(ratios -> ratios.values().length >= PILOT_PAIRS)
        .mapToInt(
            ratios ->
                Estimate.pairsToResolve(
                    ratios, threshold / 2, ERROR_OF_TIMES / times.size(), MOST_PAIRS))
        .reduce(LEAST_PAIRS, Math::max);
  }

  /** The figures that both sides have, and then, if there are several times, their mean. */
  static List<Figure> figures(Results results) {
    Map<String, List<Measurement>> byName = new LinkedHashMap<>();
    for (Measurement each : results.measurements()) {
      if (TIMES.contains(each.what()) || WATCHED.contains(each.what())) {
        // Without the size, which may be the default of each build.
        String name =
            each.name()
                .replace(each.path(), each.parameters().getOrDefault(Measurement.SUBJECT, ""))
                .replaceFirst(" size=\\d+:", ":");
        byName.computeIfAbsent(name, absent -> new ArrayList<>()).add(each);
      }
    }
    List<Figure> figures = new ArrayList<>();
    byName.forEach(
        (name, both) -> {
          List<Series> sides =
              Contest.SIDES.stream()
                  .map(
                      side ->
                          Series.of(
                              both.stream().filter(each -> each.side().equals(side)).toList()))
                  .toList();
          if (sides.stream().allMatch(side -> !side.isEmpty() && side.spread().min() > 0)) {
            figures.add(
                new Figure(
                    name,
                    both.getFirst().what(),
                    both.getFirst().unit(),
                    sides.getFirst(),
                    sides.getLast()));
          }
        });
    List<Figure> times = figures.stream().filter(Figure::isTime).toList();
    if (times.size() > 1) {
      figures.add(
          new Figure(
              "all times: geometric mean",
              "time",
              "",
              Series.geometricMean(times.stream().map(Figure::a).toList()),
              Series.geometricMean(times.stream().map(Figure::b).toList())));
    }
    return figures;
  }

  /** The verdict on each figure. */
  public Verdicts verdicts() {
    List<Figure> figures = figures(harness.results());
    long times = figures.stream().filter(Figure::isTime).count();
    List<Verdicts.Line> lines = new ArrayList<>();
    for (Figure figure : figures) {
      double error =
          figure.isTime()
              ? ERROR_OF_TIMES / times
              : (Estimate.ERROR - ERROR_OF_TIMES) / (figures.size() - times);
      lines.add(new Verdicts.Line(figure, Estimate.of(figure.b().over(figure.a()), error)));
    }
    List<String> notes = new ArrayList<>(harness.notes());
    if (figures.stream().anyMatch(figure -> figure.what().equals(Metric.WALL.label))
        && figures.stream().noneMatch(figure -> figure.what().equals(Metric.MAX_PAUSE.label))) {
      notes.add(
          "Sides that take turns of 50 ms have no pauses to compare; --no-turns gives those.");
    }
    if (pairs < needed()) {
      notes.add(
          "The budget ended after %s pairs; about %s would resolve the threshold."
              .formatted(pairs, needed()));
    }
    return new Verdicts(lines, threshold, notes);
  }
}
