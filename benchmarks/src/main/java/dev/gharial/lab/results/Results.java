package dev.gharial.lab.results;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** What the steps of one plan have given so far. */
public final class Results {
  private final List<Run> runs = new ArrayList<>();
  private final List<Measurement> measurements = new ArrayList<>();

  /**
   * One execution of a step.
   *
   * @param result all that the process wrote, with the detail that is no figure, such as a timeline
   */
  public record Run(String step, int round, JsonNode result) {}

  public Results() {}

  /** Those of a run that was stored. */
  public Results(List<Run> runs, List<Measurement> measurements) {
    this.runs.addAll(runs);
    this.measurements.addAll(measurements);
  }

  public void add(Run run, List<Measurement> taken) {
    runs.add(run);
    measurements.addAll(taken);
  }

  public List<Run> runs() {
    return List.copyOf(runs);
  }

  public List<Measurement> measurements() {
    return List.copyOf(measurements);
  }

  /** What each round of one step wrote. */
  public <T> List<T> of(String step, Class<T> type) {
    return runs.stream()
        .filter(run -> run.step().equals(step))
        .map(run -> JsonFiles.convert(run.result(), type))
        .toList();
  }

  /** The steps that ran and whose names begin so, in the order of their first rounds. */
  public List<String> steps(String prefix) {
    return runs.stream().map(Run::step).filter(step -> step.startsWith(prefix)).distinct().toList();
  }

  public Series series(String path, Metric metric) {
    return series(path, metric.label);
  }

  /** One figure of the side with this {@link Measurement#path}; empty if it was not measured. */
  public Series series(String path, String what) {
    return series(each -> each.what().equals(what) && each.path().equals(path));
  }

  /** The only figure of the side that has this value of the parameter. */
  public Series series(String path, String parameter, String value) {
    return series(
        each -> each.path().equals(path) && value.equals(each.parameters().get(parameter)));
  }

  private Series series(Predicate<Measurement> wanted) {
    return Series.of(measurements.stream().filter(wanted).toList());
  }
}
