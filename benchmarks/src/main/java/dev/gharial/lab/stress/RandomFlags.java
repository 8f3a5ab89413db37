package dev.gharial.lab.stress;

import dev.gharial.kernels.evacuate.CopyLoop;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.memory.KernelVariant;
import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.lab.stress.tight.Allowance;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.Flags;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Draws the runtime flags of a trial. The user's come last, and so override them.
 *
 * <p>Three trials in four run with {@code --poison}. Only half run with the heap checker, whose
 * pauses would hide some races.
 */
final class RandomFlags {
  /** With these, no clock and no thread of the heap's decides anything. */
  private static final List<String> REPLAYABLE =
      List.of(
          "--collector-thread=off",
          "--mark-threads=1",
          "-qn1",
          "--pacing=growth",
          "--pause-target=off",
          "--prefault=off",
          "-Fd0",
          "-I0");

  private static final int MOST_DRAWS = 1000;

  private final SplittableRandom random;
  private final List<String> drawn = new ArrayList<>(List.of("--warm-up=off"));

  private RandomFlags(SplittableRandom random) {
    this.random = random;
  }

  /** Draws until the flags agree with each other and with the user's. */
  static List<String> draw(long seed, Mode mode, List<String> userFlags) {
    return tryToDraw(seed, mode, userFlags)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no random flags go with " + String.join(" ", userFlags) + "; give fewer"));
  }

  private static Optional<List<String>> tryToDraw(long seed, Mode mode, List<String> userFlags) {
    SplittableRandom random = new SplittableRandom(seed);
    for (int attempt = 0; attempt < MOST_DRAWS; attempt++) {
      RandomFlags draw = new RandomFlags(random);
      List<String> flags = mode == Mode.TIGHT ? draw.drawTight() : draw.drawFor(mode);
      flags.addAll(userFlags);
      if (parses(flags) && (mode != Mode.TIGHT || new Allowance(flags).isTight())) {
        return Optional.of(flags);
      }
    }
    return Optional.empty();
  }

  static boolean allowTight(List<String> userFlags) {
    return tryToDraw(0, Mode.TIGHT, userFlags).isPresent();
  }

  static boolean allowReplay(List<String> userFlags) {
    List<String> flags = Stream.concat(REPLAYABLE.stream(), userFlags.stream()).toList();
    return parses(flags) && HeapOptions.parse(flags).flags().containsAll(REPLAYABLE);
  }

  private static boolean parses(List<String> flags) {
    try {
      HeapOptions.parse(flags);
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private List<String> drawFor(Mode mode) {
    oneOf("-A32k", "-A32k", "-A64k", "-A64k", "-A256k", "-A1m");
    oneOf("--poison", "--poison", "--poison", "");
    // The checker's pauses hide some races, so many runs go without it.
    oneOf("-DS", "");
    oneOf("", "-O0", "-O0 -F1.1");
    oneOf("--aging=auto", "--aging=on", "--aging=off");
    oneOf("", "--eager-promotion=off");
    oneVariantOf(Flags.COPY_LOOP, CopyLoop.values());
    oneOf("", "", "", "-n32k", "-H4m -n64k", "-AL16k");
    oneOf("", "", "", "", "", "", "-M5m", "-M12m");
    if (random.nextInt(6) == 0) {
      oneOf("--copying-gc");
      oneOf("-G1", "-G2", "-G3", "-G4");
    } else {
      drawNonmoving();
    }
    if (mode == Mode.DETERMINISTIC) {
      oneOf("-N1", "-N1", "-N2", "-N3");
      drawn.addAll(REPLAYABLE);
    } else {
      drawThreads();
    }
    if (mode == Mode.LAZY) {
      oneOf("", "-ki256 -kc512", "-ki256 -kc1k -kb0", "-kc4k");
      oneOf("", "-C0", "-C0.0001");
      oneOf("", "--blackholing=eager");
      oneOf("", "", "--selectors=off");
    } else {
      oneOf("", "", "--checked");
    }
    return drawn;
  }

  /** Leaves out what the allowance does not cover, such as {@code -H} and no compaction. */
  private List<String> drawTight() {
    drawn.add("-M" + random.nextInt(24, 97) + "m");
    oneOf("-A64k", "-A256k", "-A1m", "-A1m", "-A4m");
    oneOf("-N2", "-N3", "-N4");
    oneOf("-qn1", "-qn2");
    oneOf("", "", "", "--poison");
    oneOf("", "", "--aging=on", "--aging=off");
    if (random.nextInt(3) == 0) {
      oneOf("--copying-gc");
      oneOf("-G1", "-G2", "-G2", "-G3");
    } else {
      oneOf("-G2", "-G2", "-G3");
      oneOf("--bitmap=byte", "--bitmap=atomic");
      oneOf("", "", "--mark-threads=2");
      oneOf("", "", "--pause-target=1ms");
      oneOf("", "", "--collector-thread=off");
      oneOf("", "", "--size-classes=pow2");
    }
    return drawn;
  }

  private void drawNonmoving() {
    oneOf("-G2", "-G2", "-G2", "-G3", "-G4");
    oneOf("--bitmap=byte", "--bitmap=atomic");
    oneVariantOf(Flags.MARK_LOOP, MarkLoop.values());
    oneOf("", "", "--prefetch-depth=3");
    oneOf("--mark-enqueue=edge", "--mark-enqueue=node");
    oneVariantOf(Flags.SWEEP, Sweep.values());
    oneOf("", "--size-classes=pow2");
    oneOf("--compaction=always", "--compaction=always", "", "--compaction=off");
    oneOf("", "", "--pretenuring=off");
    oneOf("", "--sync-budget=1", "--sync-budget=30");
  }

  private void drawThreads() {
    oneOf("-N1", "-N2 -qn1", "-N2 -qn2", "-N3 -qn3", "-N4 -qn1", "-N4 -qn2");
    oneOf("", "", "-qg", "-qg1");
    oneOf("", "", "--collector-thread=off");
    oneOf("", "", "--mark-threads=2", "--mark-threads=3");
    oneOf("", "", "--pacing=growth", "--pause-target=200us");
    oneOf("", "", "--heap-sizing=balanced");
    oneOf("--prefault=off", "--prefault=off", "");
    oneOf("", "-Fd0", "-Fd0.5");
    oneOf("", "", "-I0.001");
  }

  /** Half of the draws keep the default, which matters most. */
  private <V extends Enum<V> & KernelVariant> void oneVariantOf(Flag<V> flag, V[] variants) {
    V variant = variants[random.nextInt(variants.length)];
    if (random.nextBoolean() && variant.isAvailable()) {
      drawn.add(flag.prefix() + Flag.spell(variant));
    }
  }

  private void oneOf(String... choices) {
    String choice = choices[random.nextInt(choices.length)];
    if (!choice.isEmpty()) {
      drawn.addAll(List.of(choice.split(" ")));
    }
  }
}
