package dev.gharial.runtime.options;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.kernels.memory.KernelVariant;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A value for every flag, checked to make sense together. A later flag overrides an earlier one.
 */
public final class Settings {
  private static final int SHOWN_CHARACTERS = 60;

  /** A heap holds its nurseries, their survivors, and room to copy those. */
  private static final int NURSERIES_PER_HEAP = 4;

  /** As in GHC, nurseries of this size or more are shared, in chunks of a quarter of it. */
  private static final long SHARED_NURSERY_BYTES = 16 << 20;

  private final Map<Flag<?>, Object> values = new HashMap<>();

  /** The last use of each flag that only GHC has, by its name. */
  private final Map<String, ForeignFlags.Use> foreign = new LinkedHashMap<>();

  private Settings() {}

  /**
   * Parses flags.
   *
   * @throws IllegalArgumentException with a one-line message
   */
  public static Settings parse(List<String> arguments) {
    FirstHeap.announce(arguments);
    Settings settings = new Settings();
    arguments.forEach(settings::read);
    settings.chooseCollector();
    settings.chooseKernels();
    settings.chooseNursery();
    settings.chooseThreads();
    settings.chooseStacks();
    settings.chooseWarmUp();
    settings.foreign.values().forEach(settings::requireHarmless);
    return settings;
  }

  public <T> T get(Flag<T> flag) {
    return flag.type.cast(values.getOrDefault(flag, flag.fallback));
  }

  /** Whether a flag was given. */
  public boolean has(Flag<?> flag) {
    return values.containsKey(flag);
  }

  public boolean nonmoving() {
    return get(Flags.NONMOVING_GC);
  }

  /** The bitmap that the heap has, if any. */
  public @Nullable MarkBitmap marks() {
    return nonmoving() ? get(Flags.BITMAP) : null;
  }

  /** Flags that parse to these same settings, with nothing left to a default. */
  public List<String> flags() {
    List<String> flags = new ArrayList<>();
    for (Flag<?> flag : Flags.ALL) {
      if (Flags.ALIASES.containsKey(flag)) {
        continue;
      }
      if (ReportFlags.ALL.contains(flag)
          ? has(flag)
          : !flag.syntax.isEmpty() || Boolean.TRUE.equals(get(flag))) {
        flags.add(written(flag));
      }
    }
    return List.copyOf(flags);
  }

  /** The flags that decide which kernels run. */
  public List<String> kernelFlags() {
    Stream<Flag<?>> threads =
        get(Flags.COPY_THREADS) > 1
            ? Stream.of(Flags.CAPABILITIES, Flags.COPY_THREADS, Flags.PARALLEL_FROM)
            : Stream.of();
    Stream<Flag<?>> collector =
        nonmoving()
            ? Stream.of(
                Flags.BITMAP, Flags.MARK_LOOP, Flags.ENQUEUE, Flags.PREFETCH_DEPTH, Flags.SWEEP)
            : Stream.of(Flags.COPYING_GC);
    return Stream.concat(Stream.concat(threads, collector), Stream.of(Flags.COPY_LOOP))
        .map(this::written)
        .toList();
  }

  private <T> String written(Flag<T> flag) {
    return flag.write(get(flag));
  }

  private void read(String argument) {
    Optional<Flag<?>> own = flagOf(argument);
    int matched = own.map(flag -> flag.prefix.length()).orElse(0);
    ForeignFlags.Use use = ForeignFlags.find(argument).orElse(null);
    if (use != null && use.name().length() > matched) {
      foreign.put(use.name(), use);
    } else if (argument.equals("-?") || argument.equals("--info")) {
      throw refuse(argument + " is for the command line; HeapOptions has help() and info()");
    } else if (own.isEmpty()) {
      throw refuse("unknown runtime flag " + shown(argument) + "; +RTS -? lists them");
    } else {
      set(own.get(), argument);
    }
  }

  private void set(Flag<?> flag, String argument) {
    Flag<?> target = Flags.ALIASES.getOrDefault(flag, flag);
    if (!argument.startsWith(flag.prefix)) {
      throw refuse("bad runtime flag " + shown(argument) + ": write " + flag.prefix + flag.syntax);
    }
    if (ReportFlags.STATISTICS.contains(flag)) {
      ReportFlags.STATISTICS.forEach(values::remove);
    }
    try {
      values.put(target, flag.read(argument.substring(flag.prefix.length())));
    } catch (IllegalArgumentException e) {
      throw refuse(
          "bad runtime flag " + shown(argument) + ": " + flag.prefix + " takes " + e.getMessage());
    }
    if (target.equals(Flags.COPYING_GC)) {
      values.remove(Flags.NONMOVING_GC);
    } else if (target.equals(Flags.NONMOVING_GC)) {
      values.remove(Flags.COPYING_GC);
    }
  }

  /**
   * The flag with the longest name that an argument begins with, so {@code -Fd} is not {@code -F}.
   */
  private static Optional<Flag<?>> flagOf(String argument) {
    return Flags.ALL.stream()
        .filter(candidate -> argument.startsWith(candidate.prefix.replace("=", "")))
        .max(Comparator.comparingInt(candidate -> candidate.prefix.length()));
  }

  private void requireHarmless(ForeignFlags.Use use) {
    if (!use.isHarmless(this)) {
      throw refuse("GHC's flag " + use.name() + " does not apply here: " + use.reason());
    }
  }

  private void chooseStacks() {
    long half = get(Flags.STACK_CHUNK) / 2;
    values.putIfAbsent(Flags.STACK_BUFFER, Math.min(Flags.STACK_BUFFER.fallback, half));
    if (get(Flags.STACK_BUFFER) > half) {
      throw refuse(
          written(Flags.STACK_BUFFER)
              + " is more than half of "
              + written(Flags.STACK_CHUNK)
              + ": lower -kb, or raise -kc");
    }
  }

  private void chooseCollector() {
    boolean oneGeneration = get(Flags.GENERATIONS) == 1;
    if (oneGeneration && get(Flags.NONMOVING_GC)) {
      throw refuse("--nonmoving-gc needs an old generation: use -G2 or more, not -G1");
    }
    values.put(
        oneGeneration || get(Flags.COPYING_GC) ? Flags.COPYING_GC : Flags.NONMOVING_GC, true);
    if (get(Flags.PAUSE_TARGET) > 0 && (!nonmoving() || get(Flags.GENERATIONS) > 2)) {
      throw refuse(
          "--pause-target needs --nonmoving-gc and -G2: copying an older generation has no bound");
    }
  }

  private void chooseKernels() {
    MarkLoop loop = get(Flags.MARK_LOOP);
    values.putIfAbsent(Flags.PREFETCH_DEPTH, loop.defaultDepth());
    if (loop.defaultDepth() == 0 && get(Flags.PREFETCH_DEPTH) != 0) {
      throw refuse(
          written(Flags.MARK_LOOP) + " does not prefetch: drop --prefetch-depth, or use fifo");
    }
    Flags.KERNELS.forEach(this::requireAvailable);
  }

  private <T extends KernelVariant> void requireAvailable(Flag<T> flag) {
    if (!get(flag).isAvailable()) {
      throw refuse(
          "%s needs %s; the default is %s"
              .formatted(
                  written(flag), get(flag).needs().description(), flag.write(flag.fallback)));
    }
  }

  private void chooseWarmUp() {
    if (get(Flags.PAUSE_TARGET) > 0) {
      values.putIfAbsent(Flags.WARM_UP, WarmUpMode.ON);
    }
  }

  private void chooseThreads() {
    int capabilities = get(Flags.CAPABILITIES);
    int wanted =
        has(Flags.COPY_THREADS)
            ? get(Flags.COPY_THREADS)
            : Runtime.getRuntime().availableProcessors();
    values.put(Flags.COPY_THREADS, Math.min(wanted, capabilities));
  }

  private void chooseNursery() {
    long usable = (Memory.BYTES - Geometry.HEAP_START) & -Geometry.MEGABLOCK_BYTES;
    long heap = Math.min(get(Flags.MAX_HEAP), usable);
    long room = heap / NURSERIES_PER_HEAP / get(Flags.CAPABILITIES);
    if (!values.containsKey(Flags.NURSERY)) {
      long fitting = Math.max(Long.highestOneBit(room / 2), Geometry.SEGMENT_BYTES);
      values.put(Flags.NURSERY, Math.min(Flags.NURSERY.fallback, fitting));
    }
    if (get(Flags.NURSERY) >= SHARED_NURSERY_BYTES) {
      values.putIfAbsent(Flags.NURSERY_RUN, SHARED_NURSERY_BYTES / 4);
    }
    if (get(Flags.NURSERY) > room) {
      throw refuse(
          String.format(
              "a heap of %s is too small for %s %s: raise -M to %s times the nurseries, or lower -A",
              Flag.formatSize(heap),
              written(Flags.NURSERY),
              written(Flags.CAPABILITIES),
              NURSERIES_PER_HEAP));
    }
  }

  /** Keeps a user's text to one short line. */
  private static String shown(String argument) {
    String line = argument.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
    return "'" + line.replaceFirst("^(.{" + SHOWN_CHARACTERS + "}).+", "$1...") + "'";
  }

  private static IllegalArgumentException refuse(String message) {
    return new IllegalArgumentException(message);
  }
}
