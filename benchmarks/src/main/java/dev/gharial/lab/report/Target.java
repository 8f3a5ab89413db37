package dev.gharial.lab.report;

import dev.gharial.lab.results.Estimate;
import org.jspecify.annotations.Nullable;

/**
 * A figure held against a bound.
 *
 * @param figure null when it could not be measured
 * @param unit of both the figure and the bound
 * @param detail the measurements behind the figure, or why there is none
 * @param low with {@code high}, the figure's 95% interval; null if it has none
 */
public record Target(
    String name,
    @Nullable Double figure,
    Relation relation,
    double bound,
    String unit,
    Verdict verdict,
    String detail,
    @Nullable Double low,
    @Nullable Double high) {

  /** The unit of a ratio. */
  public static final String TIMES = "x";

  /** How the figure must stand to the bound. */
  public enum Relation {
    AT_LEAST,
    AT_MOST,
    UNDER;

    boolean holds(double figure, double bound) {
      return switch (this) {
        case AT_LEAST -> figure >= bound;
        case AT_MOST -> figure <= bound;
        case UNDER -> figure < bound;
      };
    }
  }

  /** The outcome. A miss is reported, and does not fail the run. */
  public enum Verdict {
    MET,
    MISSED,
    /** There is no interval, or the bound lies within it. */
    NOT_RESOLVED,
    NOT_MEASURED
  }

  /** What a figure has to reach. A figure becomes a target by being judged against a goal. */
  public record Goal(String name, Relation relation, double bound, String unit) {
    /** Met or missed only if the whole interval is. A goal with no figure stays in the table. */
    public Target judge(Estimate figure, String detail) {
      if (!figure.isMeasured()) {
        return new Target(
            name, null, relation, bound, unit, Verdict.NOT_MEASURED, detail, null, null);
      }
      boolean met = relation.holds(figure.low(), bound);
      Verdict verdict =
          !figure.hasInterval() || met != relation.holds(figure.high(), bound)
              ? Verdict.NOT_RESOLVED
              : met ? Verdict.MET : Verdict.MISSED;
      Double low = figure.hasInterval() ? figure.low() : null;
      Double high = figure.hasInterval() ? figure.high() : null;
      return new Target(name, figure.value(), relation, bound, unit, verdict, detail, low, high);
    }
  }
}
