package dev.gharial.lab.results;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/** One figure, with one value for each process that measured it. */
public record Series(SortedMap<Integer, Double> byProcess) {
  public static final Series NONE = new Series(Collections.emptySortedMap());

  /** The measurements must be of different processes. */
  public static Series of(Collection<Measurement> measurements) {
    SortedMap<Integer, Double> values = new TreeMap<>();
    for (Measurement each : measurements) {
      if (values.put(each.process(), each.median()) != null) {
        throw new IllegalArgumentException(
            "process " + each.process() + " gave two values of " + each.name());
      }
    }
    return new Series(values);
  }

  /** One figure of each item, where each item is a process. */
  public static <T> Series of(List<T> processes, ToDoubleFunction<T> figure) {
    SortedMap<Integer, Double> values = new TreeMap<>();
    processes.forEach(item -> values.put(values.size() + 1, figure.applyAsDouble(item)));
    return new Series(values);
  }

  /** The geometric mean within each round in which all of the parts have a value. */
  public static Series geometricMean(List<Series> parts) {
    return parts.stream()
        .reduce((one, other) -> one.combine(other, (a, b) -> a * b))
        .orElse(NONE)
        .map(product -> Math.pow(product, 1.0 / parts.size()));
  }

  /** The ratio within each pair. A process without a partner, or with one at zero, has none. */
  public Series over(Series under) {
    return combine(under, (a, b) -> a / b);
  }

  public Series map(DoubleUnaryOperator change) {
    return combine(this, (value, same) -> change.applyAsDouble(value));
  }

  private Series combine(Series other, DoubleBinaryOperator operator) {
    SortedMap<Integer, Double> values = new TreeMap<>();
    byProcess.forEach(
        (process, value) -> {
          Double partner = other.byProcess.get(process);
          if (partner != null && Double.isFinite(operator.applyAsDouble(value, partner))) {
            values.put(process, operator.applyAsDouble(value, partner));
          }
        });
    return new Series(values);
  }

  public boolean isEmpty() {
    return byProcess.isEmpty();
  }

  public double[] values() {
    return byProcess.values().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** The series must not be empty. */
  public Spread spread() {
    return Spread.of(values());
  }

  /** The median and the range, or a dash. */
  public String text() {
    return isEmpty() ? "-" : spread().text();
  }
}
