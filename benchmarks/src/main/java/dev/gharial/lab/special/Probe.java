package dev.gharial.lab.special;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.special.BoundedPause.Load;
import java.nio.file.Path;
import java.util.List;

/** The measurements of special objects, at the sizes that the suite uses. */
public enum Probe {
  /** Milliseconds of a major collection, by the length of a chain of weak pointers. */
  WEAK_CHAIN,
  /** Milliseconds of a major collection, by the MiB of data in a region or outside one. */
  COMPACT,
  /** Microseconds of a minor pause, by the number of old entries in a table. */
  MINOR_PAUSE,
  /** Microseconds of a snapshot pause, by the number of blocked threads. */
  BLOCKED_THREADS,
  /** Microseconds of a minor and of a snapshot pause, by the depth of the root stack. */
  DEEP_ROOTS,
  /** Microseconds of the same two, by the length of an array that was just made. */
  FRESH_ARRAY,
  /** MiB of peak heap under each collector, by the number of pinned arrays allocated. */
  PINNED;

  /** The series of {@link #COMPACT} whose data is in a region. */
  public static final String IN_REGION = "compact region";

  /** The samples of one JVM, in the order in which they were taken. */
  public record Result(List<Sample> samples) {}

  /** Takes a probe's name, the rounds, the JSON file to write, and then any runtime flags. */
  public static void main(String[] arguments) {
    List<String> flags = List.of(arguments).subList(3, arguments.length);
    List<Sample> samples = valueOf(arguments[0]).measure(flags, Integer.parseInt(arguments[1]));
    JsonFiles.write(Path.of(arguments[2]), new Result(samples));
  }

  private List<Sample> measure(List<String> flags, int rounds) {
    return switch (this) {
      case WEAK_CHAIN -> WeakChain.measure(flags, List.of(100_000, 1_000_000), rounds);
      case COMPACT -> RegionCost.measure(flags, List.of(1, 16, 256), rounds);
      case MINOR_PAUSE -> MinorPause.measure(flags, List.of(1000, 30_000, 1_000_000), rounds);
      case BLOCKED_THREADS -> BlockedThreads.measure(flags, List.of(100, 100_000), rounds);
      case DEEP_ROOTS -> BoundedPause.measure(flags, Load.ROOTS, List.of(1000, 4_000_000), rounds);
      case FRESH_ARRAY ->
          BoundedPause.measure(flags, Load.FRESH_ARRAY, List.of(100_000, 30_000_000), rounds);
      case PINNED -> PinnedSurvivors.measure(flags, 10_000_000, rounds);
    };
  }
}
