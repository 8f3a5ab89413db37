package dev.gharial.lab.results;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * One figure of one side, as one process measured it. Less is better.
 *
 * @param what the figure, such as {@code wall time}
 * @param parameters the {@link #SUBJECT}, and whatever else must match for two figures to be alike
 * @param side which of the subject's alternatives ran; empty if it has none
 * @param process counts from 1. Sides with the same number ran together, and form a pair
 * @param samples they share the process's compiled code and memory, so they are one observation
 */
public record Measurement(
    String what,
    Map<String, String> parameters,
    String side,
    int process,
    List<Double> samples,
    String unit) {
  /** The parameter that says what was run, such as {@code peers/kv}. */
  public static final String SUBJECT = "subject";

  /** The parameter that a measurement has when its folder holds several kinds of machine. */
  public static final String MACHINE = "machine";

  /** Refuses what a damaged file may hold. */
  public Measurement {
    if (Stream.of(what, parameters, side, samples, unit).anyMatch(Objects::isNull)
        || parameters.values().stream().anyMatch(Objects::isNull)
        || !parameters.containsKey(SUBJECT)
        || samples.isEmpty()
        || samples.stream().anyMatch(sample -> sample == null || !Double.isFinite(sample))) {
      throw new IllegalArgumentException("the measurement of " + what + " is incomplete");
    }
  }

  /** A subject with one of its sides, such as {@code peers/kv/ghc-copying}. */
  public static String path(String subject, String side) {
    return side.isEmpty() ? subject : subject + "/" + side;
  }

  public String path() {
    return path(Objects.requireNonNull(parameters.get(SUBJECT)), side);
  }

  /** The same in every process that measured the same thing, in any run of the lab. */
  public String name() {
    StringBuilder name = new StringBuilder(path());
    new TreeMap<>(parameters)
        .forEach((key, value) -> name.append(key.equals(SUBJECT) ? "" : " " + key + "=" + value));
    return name + ": " + what;
  }

  /** The process's one observation. */
  public double median() {
    return Spread.of(samples).median();
  }
}
