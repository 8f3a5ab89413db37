package dev.gharial.lab.studies;

import dev.gharial.lab.harness.Step;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** A family of steps, and the parts of the report that are made from their results. */
public final class Study {
  private final List<Step> once;
  private final List<Function<Results, Optional<Section>>> sections = new ArrayList<>();
  private List<Step> steps;
  private Predicate<Step> usual = step -> false;
  private Function<Results, Optional<Answer>> answer = results -> Optional.empty();
  private boolean reportsPauses;

  /** Takes the steps of one round, which are repeated. */
  public Study(int rounds, List<Step> once) {
    this.once = once;
    steps = Step.inRounds(rounds, once);
  }

  /** Drops the other steps, such as the later rounds of those that matter less. */
  Study only(Predicate<Step> kept) {
    steps = steps.stream().filter(kept).toList();
    return this;
  }

  /** Says which steps run when none is asked for. The full preset runs them all. */
  Study usual(Predicate<Step> which) {
    usual = which;
    return this;
  }

  /** Selecting any of the steps then selects the noise floor too. */
  Study withNoiseFloor() {
    reportsPauses = true;
    return this;
  }

  /** Adds a section. It is filled in once a step has succeeded, but any other may be missing. */
  public Study section(String title, String command, BiConsumer<Digest, Results> describe) {
    sections.add(
        results -> {
          Digest digest = new Digest(title, command, results, once);
          describe.accept(digest, results);
          return digest.build();
        });
    return this;
  }

  /** Gives one of the answers that the report opens with, even if no step succeeded. */
  Study answering(Function<Results, Answer> how) {
    answer = how.andThen(Optional::of);
    return this;
  }

  /** Every step of the preset, in the order in which they run. */
  public List<Step> steps() {
    return steps;
  }

  public boolean isUsual(Step step) {
    return usual.test(step);
  }

  public boolean reportsPauses() {
    return reportsPauses;
  }

  public List<Section> sections(Results results) {
    return sections.stream().flatMap(section -> section.apply(results).stream()).toList();
  }

  public Optional<Answer> answer(Results results) {
    return answer.apply(results);
  }
}
