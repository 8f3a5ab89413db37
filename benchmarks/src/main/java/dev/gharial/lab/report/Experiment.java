package dev.gharial.lab.report;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.gharial.lab.io.MayBeAbsent;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Series;
import dev.gharial.lab.results.Spread;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One chart: series of medians with their spread, over the values of one variable.
 *
 * @param command reproduces the measurements
 * @param xAxis the name of the variable, with its unit if it has one
 * @param quantity the name of what was measured
 * @param unit the unit of every point and reference
 * @param logX whether the horizontal axis of curves or a scatter is logarithmic
 * @param logY whether the vertical axis is, in any style but bars
 * @param intervals whether the points are estimates with 95% intervals, and not medians with ranges
 */
public record Experiment(
    String title,
    String command,
    Style style,
    String xAxis,
    String quantity,
    String unit,
    List<Line> series,
    List<Reference> references,
    List<Target> targets,
    @MayBeAbsent boolean logX,
    @MayBeAbsent boolean logY,
    @MayBeAbsent boolean intervals) {

  /** How the points are placed and joined. */
  public enum Style {
    /** Named alternatives. */
    BARS,
    /** A bar for each label, made up of the series. */
    STACKS,
    /** Joined points at evenly spaced labels. */
    LINES,
    /** Joined points on a numeric axis. */
    CURVES,
    /** Separate points on a numeric axis, whose labels choose their shapes. */
    SCATTER
  }

  /** The points that share a colour. A series need not have a point at every x. */
  public record Line(String name, List<Point> points) {}

  /**
   * The measurement at one value of the variable.
   *
   * @param x the label
   * @param at the place on a numeric axis; null in bars and lines
   */
  public record Point(
      String x, Spread y, @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Spread at) {
    public Point(String x, Spread y) {
      this(x, y, null);
    }
  }

  /** A level to compare with, such as the noise floor, drawn as a dashed line. */
  public record Reference(String name, double value) {}

  /** Starts a bar chart. */
  public static Builder bars(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.BARS, title, xAxis, quantity, unit);
  }

  /** Starts a chart of stacked bars. */
  public static Builder stacks(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.STACKS, title, xAxis, quantity, unit);
  }

  /** Starts a line chart. */
  public static Builder lines(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.LINES, title, xAxis, quantity, unit);
  }

  /** Starts a chart of curves over a numeric axis. */
  public static Builder curves(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.CURVES, title, xAxis, quantity, unit);
  }

  /** Starts a scatter chart. */
  public static Builder scatter(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.SCATTER, title, xAxis, quantity, unit);
  }

  /** Collects points. Series and x values are drawn in the order in which they are first added. */
  public static final class Builder {
    private final Style style;
    private final String title;
    private final String xAxis;
    private final String quantity;
    private final String unit;
    private final Map<String, List<Point>> points = new LinkedHashMap<>();
    private final List<Reference> references = new ArrayList<>();
    private final List<Target> targets = new ArrayList<>();
    private boolean logX;
    private boolean logY;
    private boolean intervals;

    private Builder(Style style, String title, String xAxis, String quantity, String unit) {
      this.style = style;
      this.title = title;
      this.xAxis = xAxis;
      this.quantity = quantity;
      this.unit = unit;
    }

    /** Adds a point. A second one at the same place is refused, since it would hide the first. */
    public Builder point(String series, String x, Spread y) {
      return add(series, new Point(x, y));
    }

    /** Adds the median and the range of a figure, if it was measured. */
    public Builder point(String series, String x, Series y) {
      return y.isEmpty() ? this : point(series, x, y.spread());
    }

    /** Adds an estimate with its interval, if it was measured. */
    public Builder point(String series, String x, Estimate y) {
      intervals = true;
      return y.isMeasured() ? point(series, x, y.whiskers()) : this;
    }

    /** Adds a labelled point to a scatter, with an interval along both axes. */
    public Builder point(String series, String label, Estimate at, Estimate y) {
      intervals = true;
      return point(series, label, at.whiskers(), y.whiskers());
    }

    /** Adds a point to curves. */
    public Builder point(String series, double x, Spread y) {
      Spread at = Spread.of(x);
      return point(series, BigDecimal.valueOf(x).stripTrailingZeros().toPlainString(), at, y);
    }

    /** Adds a labelled point to curves or a scatter, with a spread along both axes. */
    public Builder point(String series, String label, Spread at, Spread y) {
      return add(series, new Point(label, y, at));
    }

    /** Asks for a logarithmic horizontal axis. It stays linear if a figure is not positive. */
    public Builder logX() {
      logX = true;
      return this;
    }

    /** As {@link #logX}, for the vertical axis. */
    public Builder logY() {
      logY = true;
      return this;
    }

    private Builder add(String series, Point added) {
      boolean numeric = style == Style.CURVES || style == Style.SCATTER;
      if (numeric == (added.at() == null)) {
        throw new IllegalArgumentException(
            title + ": a point of " + style + (numeric ? " needs a" : " takes no") + " numeric x");
      }
      String x = added.x();
      List<Point> known = points.computeIfAbsent(series, absent -> new ArrayList<>());
      if (known.stream()
          .anyMatch(point -> point.x().equals(x) && Objects.equals(point.at(), added.at()))) {
        throw new IllegalArgumentException(title + ": two points of " + series + " at " + x);
      }
      known.add(added);
      return this;
    }

    public Builder reference(String name, double value) {
      references.add(new Reference(name, value));
      return this;
    }

    /** Adds the median of the noise floor as a reference, if it was measured. */
    public Builder noiseFloor(Optional<Spread> floor) {
      floor.ifPresent(spread -> reference("noise floor", spread.median()));
      return this;
    }

    public Builder target(Target target) {
      targets.add(target);
      return this;
    }

    public Experiment build(String command) {
      List<Line> series =
          points.entrySet().stream()
              .map(entry -> new Line(entry.getKey(), List.copyOf(entry.getValue())))
              .toList();
      List<Point> all = points.values().stream().flatMap(List::stream).toList();
      return new Experiment(
          title,
          command,
          style,
          xAxis,
          quantity,
          unit,
          series,
          List.copyOf(references),
          List.copyOf(targets),
          logX && all.stream().map(Point::at).allMatch(at -> at != null && at.min() > 0),
          logY
              && style != Style.BARS
              && all.stream().allMatch(point -> point.y().min() > 0)
              && references.stream().allMatch(level -> level.value() > 0),
          intervals);
    }
  }
}
