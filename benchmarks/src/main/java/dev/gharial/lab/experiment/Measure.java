package dev.gharial.lab.experiment;

import dev.gharial.lab.results.Spread;
import java.util.List;

/**
 * One figure, as one machine measured it. Less is better.
 *
 * @param processes the samples of each process. They share its compiled code and its memory, so
 *     they count as one observation, their median
 */
record Measure(String name, String unit, Noise noise, List<Spread> processes) {
  double median() {
    return Spread.of(processes, Spread::median).median();
  }

  /** False if a process gave zero, as the pauses of a run without a collection do. */
  boolean hasLogarithm() {
    return processes.stream().allMatch(process -> process.median() > 0);
  }

  double[] logarithms() {
    return processes.stream().mapToDouble(process -> Math.log(process.median())).toArray();
  }

  /** The variance of a process's logarithm that the range of its own samples implies. */
  double varianceWithinProcess() {
    return processes.stream()
        .filter(process -> process.min() > 0)
        .mapToDouble(
            process -> Math.pow(Math.log(process.max() / process.min()) / 2, 2) / process.count())
        .average()
        .orElse(0);
  }
}
