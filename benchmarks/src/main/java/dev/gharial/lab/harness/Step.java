package dev.gharial.lab.harness;

import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Measurement;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One process. Repeats share a name and differ in their round.
 *
 * @param subject what is run, such as {@code peers/kv}
 * @param side which of the subject's alternatives; empty if it has none, or all run in the process
 * @param estimate how long it takes on two cores
 * @param timeout how long each process that it starts may take
 */
public record Step(
    String subject, String side, int round, Duration estimate, Duration timeout, Action action) {
  private static final long SHORTEST_TIMEOUT_SECONDS = 120;
  private static final int TIMEOUT_FACTOR = 20;

  /** Takes the measurement, checks it and records it. What it returns is stored as JSON. */
  @FunctionalInterface
  public interface Action {
    Object run(Workspace workspace) throws StepFailedException, IOException, InterruptedException;
  }

  /** A step of the first round, with a generous time-out. */
  public Step(String subject, String side, double seconds, Action action) {
    this(
        subject,
        side,
        1,
        Duration.ofMillis(Math.round(seconds * 1000)),
        Duration.ofSeconds(
            Math.max(SHORTEST_TIMEOUT_SECONDS, Math.round(seconds * TIMEOUT_FACTOR))),
        action);
  }

  /** Repeats the steps, round by round. */
  public static List<Step> inRounds(int rounds, List<Step> once) {
    return IntStream.rangeClosed(1, rounds)
        .boxed()
        .flatMap(round -> inRound(round, once).stream())
        .toList();
  }

  /** Every other round goes backwards, so that a drift in the machine's speed favours no side. */
  public static <T> List<T> inTurn(int round, List<T> sides) {
    return round % 2 == 1 ? sides : sides.reversed();
  }

  /** The steps as they run {@link #inTurn} in this round. */
  public static List<Step> inRound(int round, List<Step> once) {
    return inTurn(round, once).stream()
        .map(s -> new Step(s.subject, s.side, round, s.estimate, s.timeout, s.action))
        .toList();
  }

  public Step withTimeout(Duration limit) {
    return new Step(subject, side, round, estimate, limit, action);
  }

  public String name() {
    return Measurement.path(subject, side);
  }

  public String label() {
    return round == 1 ? name() : name() + " (round " + round + ")";
  }
}
