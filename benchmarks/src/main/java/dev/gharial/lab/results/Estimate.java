package dev.gharial.lab.results;

import java.util.List;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A figure, most often a ratio, with the interval that holds its true value.
 *
 * <p>Noise multiplies a time, so this is Student's interval on logarithms, around the geometric
 * mean. A figure that was ever zero has no logarithm, and gets the plain interval. One process
 * gives no interval: the bounds are then zero and infinity. With none, the value is not a number.
 *
 * @param count the processes, or the pairs of them
 */
public record Estimate(double value, double low, double high, int count) {
  /** The chance that an interval misses the true value. */
  public static final double ERROR = 0.05;

  public static final Estimate NONE = new Estimate(Double.NaN, 0, Double.POSITIVE_INFINITY, 0);

  /** Beyond this, Student's distribution is the normal one. */
  private static final double MAX_FREEDOM = 1e5;

  /** The ratio of two sides that ran in pairs, so that a drift in the machine's speed cancels. */
  public static Estimate ratio(Series over, Series under) {
    return of(over.over(under));
  }

  /**
   * The ratio of two figures that were measured at different times: Welch's interval on logarithms,
   * widened by the {@link Noise} that the samples cannot show. Each side has a measurement for each
   * process, and every median must be positive.
   *
   * @param noise the machine's, as a fraction; zero leaves only what the samples show
   */
  public static Estimate unpaired(
      List<Measurement> over, List<Measurement> under, double noise, double error) {
    double shift = StatUtils.mean(logarithms(over)) - StatUtils.mean(logarithms(under));
    int fewest = Math.min(over.size(), under.size());
    if (fewest == 1 && noise == 0) {
      return new Estimate(Math.exp(shift), 0, Double.POSITIVE_INFINITY, 1);
    }
    Noise kind = Noise.of(over.getFirst().what());
    double variance = 0;
    double doubt = 0;
    for (List<Measurement> side : List.of(over, under)) {
      int count = side.size();
      double observed = StatUtils.variance(logarithms(side));
      double assumed = Math.max(Math.pow(noise * kind.betweenProcesses(), 2), varianceWithin(side));
      variance += Math.max(observed, assumed) / count + Math.pow(noise * kind.betweenRuns(), 2);
      // Satterthwaite's sum. An assumed variance is not an estimate, and adds nothing to it.
      doubt += count == 1 ? 0 : Math.pow(observed / count, 2) / (count - 1);
    }
    double freedom = doubt == 0 ? MAX_FREEDOM : Math.min(MAX_FREEDOM, variance * variance / doubt);
    return around(shift, margin(variance, freedom, error), fewest);
  }

  private static double[] logarithms(List<Measurement> processes) {
    return processes.stream().mapToDouble(process -> Math.log(process.median())).toArray();
  }

  /** The variance of a process's logarithm that the range of its own samples implies. */
  private static double varianceWithin(List<Measurement> processes) {
    return processes.stream()
        .map(process -> Spread.of(process.samples()))
        .filter(range -> range.min() > 0)
        .mapToDouble(range -> Math.pow(Math.log(range.max() / range.min()) / 2, 2) / range.count())
        .average()
        .orElse(0);
  }

  public static Estimate of(Series series) {
    return of(series, ERROR);
  }

  /** With a smaller error, for intervals that are read together. */
  public static Estimate of(Series series, double error) {
    double[] values = series.values();
    if (values.length < 2) {
      return series.isEmpty() ? NONE : new Estimate(values[0], 0, Double.POSITIVE_INFINITY, 1);
    }
    boolean positive = StatUtils.min(values) > 0;
    double[] scaled = positive ? series.map(Math::log).values() : values;
    double mean = StatUtils.mean(scaled);
    double margin = margin(StatUtils.variance(scaled) / values.length, values.length - 1, error);
    return positive
        ? around(mean, margin, values.length)
        : new Estimate(mean, Math.max(0, mean - margin), mean + margin, values.length);
  }

  /**
   * The greatest of several figures, whose intervals hold together. All must have been measured.
   */
  public static Estimate worst(List<Series> figures) {
    if (figures.stream().anyMatch(Series::isEmpty)) {
      return NONE;
    }
    return figures.stream()
        .map(each -> of(each, ERROR / figures.size()))
        .reduce(
            (a, b) ->
                new Estimate(
                    Math.max(a.value, b.value),
                    Math.max(a.low, b.low),
                    Math.max(a.high, b.high),
                    Math.min(a.count, b.count)))
        .orElse(NONE);
  }

  /**
   * How many pairs would narrow the interval to this fraction on either side, if they varied as
   * these did. Two ratios or more are needed, and the answer is {@code most} at most.
   */
  public static int pairsToResolve(Series ratios, double fraction, double error, int most) {
    double variance = StatUtils.variance(ratios.map(Math::log).values());
    int pairs = 2;
    while (pairs < most && margin(variance / pairs, pairs - 1, error) > Math.log1p(fraction)) {
      pairs++;
    }
    return pairs;
  }

  private static double margin(double variance, double freedom, double error) {
    return Math.sqrt(variance)
        * new TDistribution(freedom).inverseCumulativeProbability(1 - error / 2);
  }

  private static Estimate around(double logarithm, double margin, int count) {
    return new Estimate(
        Math.exp(logarithm), Math.exp(logarithm - margin), Math.exp(logarithm + margin), count);
  }

  public boolean isMeasured() {
    return count > 0;
  }

  public boolean hasInterval() {
    return Double.isFinite(high);
  }

  /** Whether a ratio certainly differs from 1. */
  public boolean isClear() {
    return low > 1 || high < 1;
  }

  /** What a ratio says of its upper side, where less is better. */
  public String verdict() {
    if (!isClear()) {
      return "not resolved";
    }
    return low > 1 ? "worse" : "better";
  }

  /** The smallest difference that a ratio this precise shows, as a fraction. */
  public double resolution() {
    return high / value - 1;
  }

  /** For a chart, whose whiskers are then the interval. Without one there are none. */
  public Spread whiskers() {
    return hasInterval() ? new Spread(value, low, high, count) : Spread.of(value);
  }

  public String interval() {
    if (!hasInterval()) {
      return "no interval";
    }
    return high > 1000 * value ? "very wide" : Figures.number(low) + "-" + Figures.number(high);
  }

  /** Such as {@code 1.05x (0.98-1.12)}, or a dash. */
  public String text() {
    return text("x");
  }

  public String text(String unit) {
    return isMeasured() ? Figures.number(value) + unit + " (" + interval() + ")" : "-";
  }
}
