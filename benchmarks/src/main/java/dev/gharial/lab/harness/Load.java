package dev.gharial.lab.harness;

import dev.gharial.lab.results.Figures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The processor time that went to other work since this was made. The load average would count the
 * lab's own processes too, so this takes theirs from the system's total.
 */
final class Load {
  private static final double TICKS_A_SECOND = 100;
  private static final double HIGH_SHARE = 0.1;

  /** Over less time, a single tick or a short job would count for too much. */
  private static final double LEAST_SECONDS = 5;

  private final long startNanos = System.nanoTime();
  private final OptionalLong startTicks = ticksOfOthers();

  @Nullable Double cores() {
    OptionalLong now = ticksOfOthers();
    if (now.isEmpty() || startTicks.isEmpty()) {
      return null;
    }
    return Math.max(0, (now.getAsLong() - startTicks.getAsLong()) / TICKS_A_SECOND / seconds());
  }

  Optional<String> warning() {
    return Optional.ofNullable(seconds() < LEAST_SECONDS ? null : cores())
        .filter(cores -> cores > HIGH_SHARE * Runtime.getRuntime().availableProcessors())
        .map(
            cores ->
                "other work kept %s cores busy, which widens the intervals and can shift the figures"
                    .formatted(Figures.number(cores)));
  }

  private double seconds() {
    return (System.nanoTime() - startNanos) / 1e9;
  }

  private static OptionalLong ticksOfOthers() {
    try {
      return OptionalLong.of(
          ticksOfOthers(
              Files.readAllLines(Path.of("/proc/stat")).getFirst(),
              Files.readString(Path.of("/proc/self/stat"))));
    } catch (IOException notLinux) {
      return OptionalLong.empty();
    }
  }

  /**
   * The system's user, nice, system and stolen time, less the user and system time of this process
   * and of the children that it has waited for.
   */
  static long ticksOfOthers(String system, String own) {
    return sum(system, 1, 2, 3, 8) - sum(own.substring(own.lastIndexOf(')')), 12, 13, 14, 15);
  }

  private static long sum(String line, int... columns) {
    String[] words = line.split(" +", -1);
    return IntStream.of(columns).mapToLong(column -> Long.parseLong(words[column])).sum();
  }
}
