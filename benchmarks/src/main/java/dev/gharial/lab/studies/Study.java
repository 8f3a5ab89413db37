package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Results;
import java.util.List;
import java.util.Optional;

/** A family of steps, and the part of the report that is made from their results. */
public interface Study {
  /** Every step of the preset, in the order in which they run. */
  List<Step> steps();

  /** Describes the results. At least one of the steps succeeded, but any other may be missing. */
  List<Section> sections(Results results);

  /** Whether the step runs when none is asked for. The full preset runs them all. */
  default boolean isUsual(Step step) {
    return false;
  }

  /** What the report opens with. It is asked for if a step was selected, even if none succeeded. */
  default Optional<Answer> answer(Results results) {
    return Optional.empty();
  }

  /** If true, selecting any of the steps selects the noise floor too. */
  default boolean reportsPauses() {
    return false;
  }
}
