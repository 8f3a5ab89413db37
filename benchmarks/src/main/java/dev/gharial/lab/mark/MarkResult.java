package dev.gharial.lab.mark;

import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What {@code gharial mark} measured, and the format of its JSON.
 *
 * @param objects how many objects each variant marked in each round
 * @param prefetch which prefetch ran
 * @param cPeer the C compiler that was used, or why the C loop did not run
 * @param notes for a real heap, what was loaded and what was left out
 */
public record MarkResult(
    int formatVersion,
    String graph,
    long objects,
    int rounds,
    String prefetch,
    List<Variant> variants,
    String cPeer,
    List<String> notes) {
  public static final int FORMAT_VERSION = 1;

  private static final String ROW = "%-8s %-8s %5s  %-7s %7s %9s  %-15s %8s  %s";

  /** A file may have no notes. */
  public MarkResult {
    notes = notes == null ? List.of() : List.copyOf(notes);
  }

  /**
   * One loop with one enqueueing and one bitmap.
   *
   * @param nsPerObject the median of the rounds
   * @param isDefault whether the runtime marks this way when it is given no flags
   */
  public record Variant(
      String loop,
      String enqueue,
      int depth,
      String bitmap,
      int threads,
      double nsPerObject,
      double minNsPerObject,
      double maxNsPerObject,
      boolean isDefault) {}

  /** The nanoseconds for each object that a variant took, over the rounds. */
  public Spread spreadOf(Variant variant) {
    return new Spread(
        variant.nsPerObject(), variant.minNsPerObject(), variant.maxNsPerObject(), rounds);
  }

  /** The lines of a table for people. Every speed-up is against the first variant. */
  public List<String> table() {
    Variant baseline = variants.getFirst();
    List<String> lines = new ArrayList<>();
    lines.add(
        graph + ", " + counted(objects, "object") + ", median of " + counted(rounds, "round"));
    lines.addAll(notes);
    lines.add("");
    lines.add(
        row(
            "loop",
            "enqueue",
            "depth",
            "bitmap",
            "threads",
            "ns/object",
            "min-max",
            "speed-up",
            ""));
    for (Variant variant : variants) {
      lines.add(
          row(
              variant.loop(),
              variant.enqueue(),
              variant.depth() == 0 ? "-" : Integer.toString(variant.depth()),
              variant.bitmap(),
              variant.threads(),
              tenths(variant.nsPerObject()),
              tenths(variant.minNsPerObject()) + "-" + tenths(variant.maxNsPerObject()),
              String.format(Locale.ROOT, "%.2fx", baseline.nsPerObject() / variant.nsPerObject()),
              variant.isDefault() ? "default" : ""));
    }
    lines.add("");
    lines.add(
        "speed-up: against "
            + String.join(", ", baseline.loop(), baseline.enqueue(), baseline.bitmap()));
    lines.add("prefetch: " + prefetch);
    lines.add("C loop: " + cPeer);
    return lines;
  }

  private static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  private static String tenths(double value) {
    return String.format(Locale.ROOT, "%.1f", value);
  }

  private static String row(Object... cells) {
    return String.format(Locale.ROOT, ROW, cells).stripTrailing();
  }
}
