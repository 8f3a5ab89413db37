package dev.gharial.lab.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One chart: series of medians with their spread, over the labelled values of one variable.
 *
 * @param command reproduces the measurements
 * @param xAxis the name of the variable, with its unit if it has one
 * @param quantity the name of what was measured
 * @param unit the unit of every point and reference
 */
public record Experiment(
    String title,
    String command,
    Style style,
    String xAxis,
    String quantity,
    String unit,
    List<Series> series,
    List<Reference> references,
    List<Target> targets) {

  /** Bars suit named alternatives, and lines a variable that grows. Points are evenly spaced. */
  public enum Style {
    BARS,
    LINES
  }

  /** The points that share a colour. A series need not have a point at every x. */
  public record Series(String name, List<Point> points) {}

  /** The measurement at one value of the variable. */
  public record Point(String x, Spread y) {}

  /** A level to compare with, such as the noise floor, drawn as a dashed line. */
  public record Reference(String name, double value) {}

  /** Starts a bar chart. */
  public static Builder bars(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.BARS, title, xAxis, quantity, unit);
  }

  /** Starts a line chart. */
  public static Builder lines(String title, String xAxis, String quantity, String unit) {
    return new Builder(Style.LINES, title, xAxis, quantity, unit);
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

    private Builder(Style style, String title, String xAxis, String quantity, String unit) {
      this.style = style;
      this.title = title;
      this.xAxis = xAxis;
      this.quantity = quantity;
      this.unit = unit;
    }

    /** Adds a point. A second one at the same place is refused, since it would hide the first. */
    public Builder point(String series, String x, Spread y) {
      List<Point> known = points.computeIfAbsent(series, absent -> new ArrayList<>());
      if (known.stream().anyMatch(point -> point.x().equals(x))) {
        throw new IllegalArgumentException(title + ": two points of " + series + " at " + x);
      }
      known.add(new Point(x, y));
      return this;
    }

    public Builder reference(String name, double value) {
      references.add(new Reference(name, value));
      return this;
    }

    public Builder target(Target target) {
      targets.add(target);
      return this;
    }

    public Experiment build(String command) {
      List<Series> series =
          points.entrySet().stream()
              .map(entry -> new Series(entry.getKey(), List.copyOf(entry.getValue())))
              .toList();
      return new Experiment(
          title,
          command,
          style,
          xAxis,
          quantity,
          unit,
          series,
          List.copyOf(references),
          List.copyOf(targets));
    }
  }
}
