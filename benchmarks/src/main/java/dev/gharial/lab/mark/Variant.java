package dev.gharial.lab.mark;

import dev.gharial.kernels.mark.Enqueue;
import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.kernels.mark.MarkLoop;
import dev.gharial.runtime.options.Flag;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * One way to mark, written {@code LOOP:DEPTH:ENQUEUE:BITMAP:THREADS} in the words of the runtime's
 * flags. The loops {@code c-plain} and {@code c-fifo} are in C, and {@code c} alone is whichever C
 * loop is fastest.
 */
public record Variant(String loop, int depth, String enqueue, String bitmap, int threads) {
  public static final int MAX_THREADS = 64;

  /** The runtime's flags for the parts before the threads. */
  private static final List<String> FLAGS =
      List.of("--mark-loop", "--prefetch-depth", "--mark-enqueue", "--bitmap");

  /** How the runtime marks when it is given no flags. */
  public static final Variant DEFAULT = of(Settings.parse(List.of()));

  /** The fastest of the {@link #C_LOOPS}. */
  public static final Variant C = inC("c", 0);

  public static final List<Variant> C_LOOPS =
      List.of(inC("c-plain", 0), inC("c-fifo", 16), inC("c-fifo", 32));

  private static Variant inC(String loop, int depth) {
    return new Variant(loop, depth, spell(Enqueue.EDGE), spell(MarkBitmap.BYTE), 1);
  }

  /** The variant, on one thread, that these flags select. */
  public static Variant of(Settings settings) {
    return new Variant(
        spell(settings.get(Flags.MARK_LOOP)),
        settings.get(Flags.PREFETCH_DEPTH),
        spell(settings.get(Flags.ENQUEUE)),
        spell(settings.get(Flags.BITMAP)),
        1);
  }

  /**
   * Reads a variant, or {@code default}. Parts left off the end are the loop's usual depth, the
   * default enqueueing and bitmap, and one thread.
   *
   * @throws IllegalArgumentException if there is no such variant
   */
  public static Variant parse(String text) {
    if (text.equals("default") || text.equals(C.loop)) {
      return text.equals(C.loop) ? C : DEFAULT;
    }
    for (Variant each : C_LOOPS.reversed()) {
      if ((each + ":").startsWith(text + ":")) {
        return each;
      }
    }
    String[] parts = text.split(":", -1);
    try {
      if (parts.length > 5 || parts[0].startsWith("c-")) {
        throw new IllegalArgumentException("the C loops are c-plain, c-fifo:16 and c-fifo:32");
      }
      List<String> flags = new ArrayList<>();
      for (int i = 0; i < Math.min(parts.length, FLAGS.size()); i++) {
        flags.add(FLAGS.get(i) + "=" + parts[i]);
      }
      String threads = parts.length > 4 ? parts[4] : "1";
      return of(Settings.parse(flags))
          .withThreads(threads.matches("[0-9]{1,9}") ? Integer.parseInt(threads) : 0);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a variant (LOOP:DEPTH:ENQUEUE:BITMAP:THREADS): " + e.getMessage(),
          e);
    }
  }

  /** Reads variants that are joined by {@code +}. */
  public static List<Variant> parseAll(String text) {
    return Stream.of(text.split("\\+", -1)).map(Variant::parse).toList();
  }

  /**
   * Every loop that this platform has, with each enqueueing and each bitmap; then, for more than
   * one thread, the default loop on that many with each bitmap; then the C loops.
   */
  public static List<Variant> all(int threads) {
    Variant parallel = DEFAULT.withThreads(threads);
    List<Variant> all = new ArrayList<>();
    for (MarkLoop loop : MarkLoop.values()) {
      for (Enqueue enqueue : Enqueue.values()) {
        for (MarkBitmap bitmap : MarkBitmap.values()) {
          if (loop.isAvailable()) {
            all.add(
                new Variant(spell(loop), loop.defaultDepth(), spell(enqueue), spell(bitmap), 1));
          }
        }
      }
    }
    if (threads > 1) {
      Stream.of(MarkBitmap.values()).map(parallel::withBitmap).forEach(all::add);
    }
    all.addAll(C_LOOPS);
    return all;
  }

  /** A choice as the runtime's flags spell it. */
  public static String spell(Enum<?> choice) {
    return Flag.spell(choice);
  }

  public Variant withBitmap(MarkBitmap other) {
    return new Variant(loop, depth, enqueue, spell(other), threads);
  }

  public Variant withThreads(int count) {
    if (count < 1 || count > MAX_THREADS) {
      throw new IllegalArgumentException("the threads must number from 1 to " + MAX_THREADS);
    }
    return new Variant(loop, depth, enqueue, bitmap, count);
  }

  public boolean isC() {
    return loop.equals("c") || loop.startsWith("c-");
  }

  MarkBitmap marks() {
    return MarkBitmap.valueOf(bitmap.toUpperCase(Locale.ROOT));
  }

  @Override
  public String toString() {
    return loop.equals("c")
        ? loop
        : loop + ":" + depth + ":" + enqueue + ":" + bitmap + ":" + threads;
  }
}
