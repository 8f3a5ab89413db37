package dev.gharial.lab.stress;

import dev.gharial.lab.io.Shell;
import dev.gharial.runtime.HeapOptions;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One random program with its flags. All of it follows from the seed, the mode and the user's
 * flags.
 *
 * @param steps empty for a lazy or a tight program
 */
public record Trial(long seed, Mode mode, List<String> flags, int mutators, List<Step> steps) {
  static final String VECTOR_SWEEP = "--sweep=vector";

  static Trial draw(long seed, Mode mode, List<String> userFlags) {
    SplittableRandom random = new SplittableRandom(seed);
    List<String> flags = RandomFlags.draw(random.nextLong(), mode, userFlags);
    int capabilities = HeapOptions.parse(flags).capabilities();
    int mutators =
        mode != Mode.TIGHT && random.nextInt(4) == 0
            ? 1 + random.nextInt(capabilities)
            : capabilities;
    List<Step> steps =
        mode == Mode.LAZY || mode == Mode.TIGHT
            ? List.of()
            : Step.randomProgram(random.nextLong(), mutators);
    return new Trial(seed, mode, flags, mutators, steps);
  }

  Trial with(List<Step> fewer) {
    return new Trial(seed, mode, flags, mutators, List.copyOf(fewer));
  }

  HeapOptions options() {
    return HeapOptions.parse(flags).named("stress");
  }

  /** Whether running out of heap is a proper way for it to end. */
  boolean hasHeapLimit() {
    return flags.stream().anyMatch(flag -> flag.startsWith("-M"));
  }

  /** The command that runs it again, with all of its steps or with only those that it has now. */
  String command(List<String> userFlags, boolean shrunk) {
    StringBuilder command =
        new StringBuilder("gharial stress --programs 1 --seed " + seed + " --mode " + mode);
    if (shrunk) {
      command.append(
          steps.stream()
              .map(step -> String.valueOf(step.index()))
              .collect(Collectors.joining(",", " --keep ", "")));
    }
    // The launcher loads the Vector API only when it sees the flag.
    Stream<String> vector =
        options().flags().contains(VECTOR_SWEEP) ? Stream.of(VECTOR_SWEEP) : Stream.empty();
    List<String> shown = Stream.concat(userFlags.stream(), vector).map(Shell::quote).toList();
    return shown.isEmpty() ? command.toString() : command + " +RTS " + String.join(" ", shown);
  }
}
