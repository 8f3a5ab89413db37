package dev.gharial.lab.suite.study;

import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import java.util.List;
import java.util.Optional;

/**
 * A family of steps, and the part of the report that is made from their results.
 *
 * @param <R> the result of one step
 */
public interface Study<R> {
  /** Every step of the preset, in the order in which they run. */
  List<Step<R>> steps();

  /**
   * Describes the results.
   *
   * @param results never empty, but only of the steps that were selected and succeeded
   * @param noiseFloorMs present if it was measured; see {@link #reportsPauses}
   */
  List<Section> sections(List<Measured<R>> results, Optional<Spread> noiseFloorMs);

  /** If true, selecting any of the steps selects the noise floor too. */
  default boolean reportsPauses() {
    return false;
  }

  /**
   * Present if the study is too long for every run: an expression that selects its steps. It then
   * runs only in the full preset, or when an expression is given.
   */
  default Optional<String> onRequest() {
    return Optional.empty();
  }

  /** What the preset leaves out of this study, a sentence each. */
  default List<String> omissions() {
    return List.of();
  }

  /** A result, with the name of the step that gave it. */
  record Measured<R>(String step, R result) {
    /** The results of every round of one step. */
    public static <R> List<R> of(List<Measured<R>> results, String step) {
      return results.stream()
          .filter(each -> each.step().equals(step))
          .map(Measured::result)
          .toList();
    }
  }
}
