package dev.gharial.lab.report;

import java.util.List;

/**
 * Everything that one run of the suite found: the content of {@code summary.json}.
 *
 * @param failures one line for each step that failed
 * @param startedAt an ISO 8601 instant
 * @param notes what the preset or the selection left out
 * @param runs what each step returned, in the order in which the steps ran
 * @param files every file of the result folder, relative to it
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
    List<Run> runs,
    List<String> files) {

  public static final int FORMAT_VERSION = 1;

  /** One execution of a step. Rounds count from 1. */
  public record Run(String step, int round, Object result) {}

  /** The targets of all the sections' experiments, in order. */
  public static List<Target> targetsOf(List<Section> sections) {
    return sections.stream()
        .flatMap(section -> section.experiments().stream())
        .flatMap(experiment -> experiment.targets().stream())
        .toList();
  }
}
