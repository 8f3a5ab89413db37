package dev.gharial.lab.harness;

import dev.gharial.lab.results.Figures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Announces each step, with the time left as corrected by the steps so far. */
final class Progress {
  /** As if this much had already run on schedule, so that one odd step sways little. */
  private static final Duration PRIOR = Duration.ofSeconds(30);

  private final int total;
  private final List<Step> remaining;
  private final Map<String, Duration> lastTaken = new HashMap<>();
  private Duration estimated = PRIOR;
  private Duration taken = PRIOR;

  Progress(List<Step> steps) {
    total = steps.size();
    remaining = new ArrayList<>(steps);
  }

  String starting(Step step) {
    int number = total - remaining.size() + 1;
    return "[" + number + "/" + total + ", " + Figures.clock(timeLeft()) + " left] " + step.label();
  }

  void finished(Step step, Duration duration) {
    remaining.remove(step);
    lastTaken.put(step.name(), duration);
    estimated = estimated.plus(step.estimate());
    taken = taken.plus(duration);
  }

  /** A repeat is expected to take what it last took, and a new step to keep the pace so far. */
  Duration timeLeft() {
    Duration left = Duration.ZERO;
    for (Step step : remaining) {
      Duration paced =
          step.estimate().multipliedBy(taken.toMillis()).dividedBy(estimated.toMillis());
      left = left.plus(lastTaken.getOrDefault(step.name(), paced));
    }
    return left;
  }
}
