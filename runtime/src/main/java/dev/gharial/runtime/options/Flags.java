package dev.gharial.runtime.options;

import dev.gharial.kernels.evacuate.CopyLoop;
import dev.gharial.kernels.layout.SizeClasses;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.memory.KernelVariant;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.sweep.Sweep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The table of runtime flags. Parsing, the help text and the manual's table all come from it. */
public final class Flags {
  private static final long KIB = 1L << 10;
  private static final long MIB = 1L << 20;
  private static final long LARGEST = 1L << Memory.ADDRESS_BITS;

  private static final long ANY_SIZE = 1L << 60;
  private static final int ANY_COUNT = 999_999_999;

  private static final int MOST_THREADS = 256;
  private static final int PROCESSORS =
      Math.min(Runtime.getRuntime().availableProcessors(), MOST_THREADS);

  /** The value of {@code -H} alone. */
  public static final long AUTOMATIC_SIZE = -1;

  /** The value of {@code -Iauto}. */
  public static final double AUTOMATIC_DELAY = -1;

  static final List<Flag<?>> ALL = new ArrayList<>();

  /** Flags that are another way to set a flag, and the one that each sets. */
  static final Map<Flag<?>, Flag<?>> ALIASES = new HashMap<>();

  public static final Flag<Boolean> NONMOVING_GC =
      add(Flag.present("--nonmoving-gc", "collect the oldest generation concurrently (default)"));

  static {
    alias(NONMOVING_GC, Flag.present("-xn", "the same as --nonmoving-gc"));
  }

  public static final Flag<Boolean> COPYING_GC =
      add(Flag.present("--copying-gc", "copy every generation, with the mutators stopped"));
  public static final Flag<Long> NURSERY =
      add(Flag.size("-A", 4 * MIB, 32 * KIB, LARGEST / 16, "nursery size of each capability"));
  public static final Flag<Long> LARGE_ALLOWANCE =
      add(bound("-AL", 0, 0, "large objects between collections; 0: one nursery's worth"));
  public static final Flag<Long> NURSERY_RUN =
      add(bound("-n", 0, 0, "share the nurseries in chunks of this size; 4m from -A16m up"));
  public static final Flag<Long> SUGGESTED_HEAP =
      add(
          bound("-H", 0, 0, "suggested heap size: the nurseries take what is left of it")
              .or("", AUTOMATIC_SIZE));
  public static final Flag<Integer> GENERATIONS =
      add(Flag.count("-G", 2, 1, Spaces.MAX_GENERATIONS, "generations; 1 implies --copying-gc"));
  public static final Flag<Double> GROWTH =
      add(
          Flag.decimal(
              "-F",
              "<factor>",
              2,
              1,
              1000,
              "collect the oldest generation once it has grown this much"));
  public static final Flag<SizingRule> HEAP_SIZING =
      add(
          Flag.choice(
              "--heap-sizing=",
              SizingRule.PROPORTIONAL,
              "-F scales the live size, or its square root"));

  public static final Flag<Double> RETURN_DECAY =
      add(
          Flag.decimal(
              "-Fd",
              "<factor>",
              4,
              0,
              1000,
              "how slowly free memory goes back to the system; 0: never"));
  public static final Flag<Long> MIN_OLD =
      add(bound("-O", 4 * MIB, 0, "size below which it is never collected"));
  public static final Flag<Long> MAX_HEAP =
      add(bound("-M", LARGEST, 4 * MIB, "largest heap, side tables included"));
  public static final Flag<Long> PAUSE_TARGET =
      add(
          Flag.time(
              "--pause-target=",
              0,
              100,
              60,
              "keep pauses within this; -A is then the largest nursery"));
  public static final Flag<Pacing> PACING =
      add(Flag.choice("--pacing=", Pacing.RATES, "end a cycle as -F is reached, or start it then"));
  public static final Flag<CompactionPolicy> COMPACTION =
      add(
          Flag.choice(
              "--compaction=",
              CompactionPolicy.AUTO,
              "empty the sparse segments of the non-moving heap"));
  public static final Flag<Double> IDLE_DELAY =
      add(
          Flag.decimal(
                  "-I",
                  "<seconds>",
                  AUTOMATIC_DELAY,
                  0,
                  1_000_000,
                  "collect everything after this long idle; 0: never")
              .or("auto", AUTOMATIC_DELAY)
              .optional(0.3));
  public static final Flag<Double> IDLE_GAP =
      add(
          Flag.decimal(
                  "-Iw", "<seconds>", 0, 0, 1_000_000, "least time between two such collections")
              .optional(0.0));
  public static final Flag<Integer> CAPABILITIES =
      add(
          Flag.count(
                  "-N",
                  1,
                  1,
                  MOST_THREADS,
                  "capabilities, one per mutator; alone, one per processor")
              .optional(PROCESSORS));

  static {
    alias(
        CAPABILITIES,
        Flag.count("-maxN", 1, 1, ANY_COUNT, "one per processor, up to this many")
            .optional(PROCESSORS)
            .map(most -> Math.min(most, PROCESSORS)));
  }

  public static final Flag<Integer> PARALLEL_FROM =
      add(
          Flag.count(
                  "-qg", 0, 0, ANY_COUNT, "copy in parallel from this generation up; alone, never")
              .map(generation -> Math.min(generation, Spaces.MAX_GENERATIONS))
              .or("", Spaces.MAX_GENERATIONS));

  static {
    List<Integer> never = List.of(Spaces.MAX_GENERATIONS);
    alias(
        PARALLEL_FROM, Flag.choice("-g", Integer.class, 0, "the same as -qg", List.of("1"), never));
  }

  public static final Flag<Integer> COPY_THREADS =
      add(
          Flag.count(
              "-qn",
              1,
              1,
              ANY_COUNT,
              "threads that copy, at most -N; follows -N, up to the processors"));
  public static final Flag<Integer> MARK_THREADS =
      add(Flag.count("--mark-threads=", 1, 1, MOST_THREADS, "threads that mark concurrently"));
  public static final Flag<Long> MAX_STACK =
      add(bound("-K", 2048 * MIB, 0, "largest stack of a lazy program's thread; 0: no limit"));
  public static final Flag<Long> FIRST_STACK =
      add(Flag.size("-ki", KIB, 0, 1024 * MIB, "size of a thread's first stack chunk"));

  static {
    alias(FIRST_STACK, Flag.size("-k", KIB, 0, 1024 * MIB, "the same as -ki"));
  }

  public static final Flag<Long> STACK_CHUNK =
      add(Flag.size("-kc", 32 * KIB, 0, 1024 * MIB, "size of its later chunks"));
  public static final Flag<Long> STACK_BUFFER =
      add(Flag.size("-kb", KIB, 0, 512 * MIB, "how much of a full chunk moves to the next"));
  public static final Flag<Double> TIME_SLICE =
      add(
          Flag.decimal(
                  "-C",
                  "<seconds>",
                  0.02,
                  0,
                  1_000_000,
                  "time that a thread runs before the next has a turn; alone, 0")
              .optional(0.0));
  public static final Flag<Boolean> EAGER_BLACKHOLING =
      add(
          Flag.choice(
              "--blackholing=",
              Boolean.class,
              false,
              "claim a thunk when its thread stops, or on entry",
              List.of("lazy", "eager"),
              List.of(false, true)));
  public static final Flag<Boolean> SELECTORS =
      add(Flag.onOff("--selectors=", true, "evaluate selector thunks during collection"));
  public static final Flag<Boolean> SANITY =
      add(Flag.present("-DS", "check the whole heap at every collection"));
  public static final Flag<Boolean> POISON =
      add(Flag.present("--poison", "overwrite memory as soon as it is freed"));
  public static final Flag<Boolean> CHECKED =
      add(Flag.present("--checked", "turn stale references and wrong fields into exceptions"));
  public static final Flag<Aging> AGING =
      add(Flag.choice("--aging=", Aging.AUTO, "keep nursery survivors young for one collection"));
  public static final Flag<Boolean> EAGER_PROMOTION =
      add(Flag.onOff("--eager-promotion=", true, "promote objects as far as their holders"));
  public static final Flag<Boolean> PRETENURING =
      add(Flag.onOff("--pretenuring=", true, "make byte arrays old at once while most survive"));
  public static final Flag<CopyLoop> COPY_LOOP =
      add(Flag.choice("--copy-loop=", CopyLoop.WAVES, "how survivors are copied"));
  public static final Flag<MarkBitmap> BITMAP =
      add(
          Flag.choice(
              "--bitmap=", MarkBitmap.BYTE, "a byte per mark, or packed bits with atomic updates"));
  public static final Flag<MarkLoop> MARK_LOOP =
      add(Flag.choice("--mark-loop=", MarkLoop.best(), "how the marker hides latency"));
  public static final Flag<Enqueue> ENQUEUE =
      add(Flag.choice("--mark-enqueue=", Enqueue.EDGE, "test a mark on pop, or before the push"));
  public static final Flag<Integer> PREFETCH_DEPTH =
      add(
          Flag.count(
              "--prefetch-depth=",
              MarkLoop.best().defaultDepth(),
              0,
              4096,
              "length of the prefetch queue, or of a batch"));
  public static final Flag<Sweep> SWEEP =
      add(Flag.choice("--sweep=", Sweep.WORD, "how much of the bitmap is swept at a time"));
  public static final Flag<SizeClasses> SIZE_CLASSES =
      add(
          Flag.choice(
              "--size-classes=",
              SizeClasses.class,
              SizeClasses.DENSE,
              "cell sizes of the non-moving heap",
              List.of("dense", "pow2"),
              List.of(SizeClasses.DENSE, SizeClasses.POWERS_OF_TWO)));
  public static final Flag<Integer> SYNC_BUDGET =
      add(Flag.count("--sync-budget=", 4096, 1, ANY_COUNT, "objects marked in one final pause"));
  public static final Flag<Boolean> COLLECTOR_THREAD =
      add(Flag.onOff("--collector-thread=", true, "off: a cycle runs only while a mutator waits"));
  public static final Flag<Long> SAFEPOINT_TIMEOUT =
      add(
          Flag.time(
              "--safepoint-timeout=",
              TimeUnit.SECONDS.toNanos(60),
              1000,
              86_400,
              "fail if a mutator keeps others waiting this long"));
  public static final Flag<Boolean> PREFAULT =
      add(Flag.onOff("--prefault=", true, "fault pages in ahead of need, on another thread"));
  public static final Flag<WarmUpMode> WARM_UP =
      add(
          Flag.choice(
              "--warm-up=",
              WarmUpMode.BACKGROUND,
              "have the collector compiled; on waits for that, as a pause target does"));

  /** The flags that each choose among the variants of a kernel. */
  public static final List<Flag<? extends KernelVariant>> KERNELS =
      List.of(COPY_LOOP, MARK_LOOP, SWEEP);

  static {
    ALL.addAll(ReportFlags.ALL);
  }

  private Flags() {}

  private static <T> Flag<T> add(Flag<T> flag) {
    ALL.add(flag);
    return flag;
  }

  /** A size at which something happens. No heap grows past the largest, so more means the same. */
  private static Flag<Long> bound(String prefix, long fallback, long min, String help) {
    return Flag.size(prefix, fallback, min, ANY_SIZE, help).map(bytes -> Math.min(bytes, LARGEST));
  }

  private static <T> void alias(Flag<T> target, Flag<T> alias) {
    ALIASES.put(add(alias), target);
  }

  /** One line for each flag: its syntax, what it does, and its default. */
  public static String help() {
    StringBuilder text = new StringBuilder();
    for (Flag<?> flag : ALL) {
      text.append(
          String.format("  %-30s %s%s\n", flag.prefix + flag.syntax, flag.help, usual(flag)));
    }
    return text.toString();
  }

  private static <T> String usual(Flag<T> flag) {
    return flag.syntax.isEmpty()
            || ALIASES.containsKey(flag)
            || flag.fallback.equals(ReportFlags.ABSENT)
            || flag.fallback == ReportFlags.Bands.NONE
        ? ""
        : " (default " + flag.write(flag.fallback).substring(flag.prefix.length()) + ")";
  }
}
