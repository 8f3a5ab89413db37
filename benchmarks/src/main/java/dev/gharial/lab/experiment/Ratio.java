package dev.gharial.lab.experiment;

import dev.gharial.lab.results.Figures;
import java.util.List;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A ratio of geometric means with its confidence interval: Welch's, on logarithms, widened by the
 * noise that the samples cannot show. Without an interval the bounds are zero and infinity.
 */
record Ratio(double value, double low, double high) {
  /** The chance that any interval of a family misses its true ratio. */
  private static final double FAMILY_ERROR = 0.05;

  /** Beyond this, Student's distribution is the normal one. */
  private static final double MAX_FREEDOM = 1e5;

  /**
   * Estimates {@code after / before}. Both must have logarithms.
   *
   * @param noise the machine's, as a fraction; zero leaves only what the samples show
   * @param family how many intervals are read together, for Bonferroni's correction
   */
  static Ratio of(Measure before, Measure after, double noise, int family) {
    double shift = StatUtils.mean(after.logarithms()) - StatUtils.mean(before.logarithms());
    double variance = 0;
    double doubt = 0;
    for (Measure side : List.of(before, after)) {
      int count = side.processes().size();
      if (count == 1 && noise == 0) {
        return new Ratio(Math.exp(shift), 0, Double.POSITIVE_INFINITY);
      }
      double observed = StatUtils.variance(side.logarithms());
      double assumed =
          Math.max(
              Math.pow(noise * side.noise().betweenProcesses, 2), side.varianceWithinProcess());
      variance += Math.max(observed, assumed) / count;
      variance += Math.pow(noise * side.noise().betweenFolders, 2);
      // Satterthwaite's sum. An assumed variance is not an estimate, and adds nothing to it.
      doubt += count == 1 ? 0 : Math.pow(observed / count, 2) / (count - 1);
    }
    double freedom = doubt == 0 ? MAX_FREEDOM : Math.min(MAX_FREEDOM, variance * variance / doubt);
    double margin =
        Math.sqrt(variance)
            * new TDistribution(freedom)
                .inverseCumulativeProbability(1 - FAMILY_ERROR / 2 / family);
    return new Ratio(Math.exp(shift), Math.exp(shift - margin), Math.exp(shift + margin));
  }

  boolean hasInterval() {
    return Double.isFinite(high);
  }

  boolean isClear() {
    return low > 1 || high < 1;
  }

  String interval() {
    if (!hasInterval()) {
      return "-";
    }
    return high > 1000 && low < 1 ? "very wide" : Figures.number(low) + "-" + Figures.number(high);
  }

  String verdict() {
    if (!hasInterval()) {
      return "too few runs";
    }
    if (!isClear()) {
      return "no clear difference";
    }
    return low > 1 ? "worse" : "better";
  }
}
