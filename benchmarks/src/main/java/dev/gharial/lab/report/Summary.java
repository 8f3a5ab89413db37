package dev.gharial.lab.report;

import dev.gharial.lab.io.MayBeAbsent;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Results;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that one run of the suite found: the content of {@code summary.json}.
 *
 * @param failures one line for each step that failed
 * @param startedAt an ISO 8601 instant
 * @param notes what the preset or the selection left out
 * @param runs what each step returned, in the order in which the steps ran
 * @param files every file of the result folder, relative to it
 * @param answers what the report opens with
 * @param measurements every figure of every process
 * @param load the cores that other work took during the run; null where it is unknown
 */
public record Summary(
    int formatVersion,
    List<Target> targets,
    List<String> failures,
    String command,
    String preset,
    String startedAt,
    long elapsedSeconds,
    List<String> notes,
    Environment environment,
    List<Section> sections,
    List<Results.Run> runs,
    List<String> files,
    @MayBeAbsent List<Answer> answers,
    @MayBeAbsent List<Measurement> measurements,
    @Nullable Double load) {

  public static final int FORMAT_VERSION = 1;

  /** A stored summary need not have answers or measurements. */
  public Summary {
    answers = Objects.requireNonNullElse(answers, List.of());
    measurements = Objects.requireNonNullElse(measurements, List.of());
  }

  /** The targets of all the sections' experiments, in order. */
  public static List<Target> targetsOf(List<Section> sections) {
    return sections.stream()
        .flatMap(section -> section.experiments().stream())
        .flatMap(experiment -> experiment.targets().stream())
        .toList();
  }
}
