package dev.gharial.lab.kernelpeers;

import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.kernelpeers.Heat.Side;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.lab.kernelpeers.HeatResult.Timing;
import dev.gharial.lab.mark.MarkComparison;
import dev.gharial.lab.mark.MarkResult;
import dev.gharial.lab.mark.NativeCompiler;
import dev.gharial.lab.results.Spread;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Races one kernel against C in this JVM. Its arguments are {@code KERNEL [SECONDS [JSON]]}. */
public final class KernelProbe {
  public static final String LIMITS = "limits";
  public static final String MARK = "mark/";
  public static final List<String> KERNELS =
      List.of("allocate", "evacuate", "sweep", LIMITS, MARK + "shuffled-tree", MARK + "javac");

  private static final int DEFAULT_SECONDS = 2;
  private static final int ROUNDS_PER_SECOND = 3;
  private static final int WARM_UP_PASSES = 4;

  private final List<String> compiler;
  private final Duration length;
  private final int shrink;
  private final int rounds;

  /**
   * Makes a probe that measures for about {@code length}, after warming up for half as long.
   *
   * @param shrink divides the size of the work
   */
  KernelProbe(List<String> compiler, Duration length, int shrink) {
    this.compiler = compiler;
    this.length = length;
    this.shrink = shrink;
    rounds = (int) length.toSeconds() * ROUNDS_PER_SECOND + 1;
  }

  public static void main(String[] arguments) {
    String seconds = arguments.length > 1 ? arguments[1] : Integer.toString(DEFAULT_SECONDS);
    if (arguments.length == 0
        || arguments.length > 3
        || !KERNELS.contains(arguments[0])
        || !seconds.matches("[1-9][0-9]?")) {
      System.err.println(
          "give one of "
              + String.join(", ", KERNELS)
              + ", then optionally the seconds (1 to 99) and a JSON file");
      System.exit(2);
    }
    HeatResult result =
        new KernelProbe(
                NativeCompiler.command(System.getenv("CC")),
                Duration.ofSeconds(Integer.parseInt(seconds)),
                1)
            .run(arguments[0]);
    result.lines().forEach(System.out::println);
    if (arguments.length == 3) {
      JsonFiles.write(Path.of(arguments[2]), result);
    }
  }

  HeatResult run(String kernel) {
    if (kernel.startsWith(MARK)) {
      return mark(kernel);
    }
    try (CLibrary library = new CLibrary(compiler, kernel);
        Heat heat = heat(kernel)) {
      return new HeatResult(
          HeatResult.FORMAT_VERSION, kernel, race(heat.sides(library)), library.description());
    }
  }

  private Heat heat(String kernel) {
    return switch (kernel) {
      case "allocate" -> new AllocateHeat((1 << 22) / shrink);
      case "evacuate" -> new EvacuateHeat((1 << 17) / shrink - 1);
      case "sweep" -> new SweepHeat((1 << 20) / shrink);
      case LIMITS -> new LimitsHeat((256L << 20) / shrink);
      default -> throw new IllegalArgumentException("unknown kernel '" + kernel + "'");
    };
  }

  /** Warms every side up, then samples them in turn, in an order that reverses each round. */
  List<Timing> race(List<Side> sides) {
    int count = sides.size();
    for (int pass = 0; pass < WARM_UP_PASSES; pass++) {
      for (Side side : sides) {
        sample(side, length.dividedBy(2L * WARM_UP_PASSES * count));
      }
    }
    double[][] nanos = new double[count][rounds];
    for (int round = 0; round < rounds; round++) {
      for (int turn = 0; turn < count; turn++) {
        int i = round % 2 == 0 ? turn : count - 1 - turn;
        nanos[i][round] = sample(sides.get(i), length.dividedBy((long) rounds * count));
      }
    }
    List<Timing> timings = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Side side = sides.get(i);
      timings.add(new Timing(side.name(), side.role(), side.unit(), Spread.of(nanos[i])));
    }
    return timings;
  }

  /** The mean of as many trials as it takes for {@code least} to pass. */
  private static double sample(Side side, Duration least) {
    long end = System.nanoTime() + least.toNanos();
    double sum = 0;
    int trials = 0;
    do {
      sum += side.trial().getAsDouble();
      trials++;
    } while (System.nanoTime() - end < 0);
    return sum / trials;
  }

  private HeatResult mark(String kernel) {
    MarkResult result =
        new MarkComparison(length.dividedBy(3), compiler, line -> {})
            .runDefaultAgainstC(
                kernel.substring(MARK.length()), GraphKind.DEFAULT_OBJECTS / shrink, rounds);
    List<Timing> timings =
        result.variants().stream()
            .map(variant -> timing(variant, result.spreadOf(variant)))
            .toList();
    return new HeatResult(HeatResult.FORMAT_VERSION, kernel, timings, result.cPeer());
  }

  private static Timing timing(MarkResult.Variant variant, Spread nanos) {
    return new Timing(
        variant.isDefault() ? "Gharial" : "C, prefetching " + variant.depth() + " ahead",
        variant.isDefault() ? Role.DEFAULT : Role.PEER,
        "object",
        nanos);
  }
}
