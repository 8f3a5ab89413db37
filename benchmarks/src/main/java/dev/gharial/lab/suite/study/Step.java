package dev.gharial.lab.suite.study;

import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * One measurement in one fresh JVM. Repeats share a name and differ in their round.
 *
 * @param estimate how long it takes on two cores; the time left and the time-out follow from it
 * @param <R> the result, which is stored in {@code summary.json}
 */
public record Step<R>(String name, int round, Duration estimate, Action<R> action) {
  private static final Duration SHORTEST_TIMEOUT = Duration.ofMinutes(2);
  private static final int TIMEOUT_FACTOR = 20;

  /** Takes the measurement and checks it. */
  @FunctionalInterface
  public interface Action<R> {
    R run(Workspace workspace) throws StepFailedException, IOException, InterruptedException;
  }

  /** The sides in this round's order: it alternates, so that a drift in speed favours none. */
  public static <T> List<T> inTurn(int round, List<T> sides) {
    return round % 2 == 1 ? sides : sides.reversed();
  }

  public Duration timeout() {
    Duration scaled = estimate.multipliedBy(TIMEOUT_FACTOR);
    return scaled.compareTo(SHORTEST_TIMEOUT) > 0 ? scaled : SHORTEST_TIMEOUT;
  }

  public String label() {
    return round == 1 ? name : name + " (round " + round + ")";
  }
}
