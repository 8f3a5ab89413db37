package dev.gharial.lab.results;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The median of {@code count} samples, with the least and the greatest of them. */
public record Spread(double median, double min, double max, int count) {
  /** Summarises the samples, dropping none. An even count gives the mean of the middle two. */
  public static Spread of(double... samples) {
    if (samples.length == 0) {
      throw new IllegalArgumentException("a median needs at least one sample");
    }
    double[] sorted = samples.clone();
    Arrays.sort(sorted);
    int count = sorted.length;
    if (!Double.isFinite(sorted[0]) || !Double.isFinite(sorted[count - 1])) {
      throw new IllegalArgumentException("a sample is not a finite number");
    }
    double median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
    return new Spread(median, sorted[0], sorted[count - 1], count);
  }

  public static Spread of(List<Double> samples) {
    return of(samples, Double::doubleValue);
  }

  /** Summarises one figure of each item. */
  public static <T> Spread of(Collection<T> items, ToDoubleFunction<T> figure) {
    return of(items.stream().mapToDouble(figure).toArray());
  }

  /** Such as {@code 12.3 (11.9-14.0)}, or the median alone when there is one sample. */
  public String text() {
    String middle = Figures.number(median);
    return count == 1
        ? middle
        : middle + " (" + Figures.number(min) + "-" + Figures.number(max) + ")";
  }
}
