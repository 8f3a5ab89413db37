package dev.gharial.lab.cache;

import dev.gharial.kernels.mark.MarkBitmap;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.Locale;

/** One way to mark, with each choice spelled as the runtime's flags spell it. */
public record MarkVariant(String loop, int depth, String enqueue, String bitmap) {
  /** The variant that the flags select. */
  public static MarkVariant of(Settings settings) {
    return new MarkVariant(
        spell(settings.get(Flags.MARK_LOOP)),
        settings.get(Flags.PREFETCH_DEPTH),
        spell(settings.get(Flags.ENQUEUE)),
        spell(settings.get(Flags.BITMAP)));
  }

  public static String spell(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  /** Starts a cycle on the graph, and returns its epoch. */
  public int beginCycle(Graph graph) {
    return graph.beginCycle(MarkBitmap.valueOf(bitmap.toUpperCase(Locale.ROOT)));
  }

  /** Fails unless a cycle that marked this many objects marked the whole graph. */
  public void requireComplete(Graph graph, long marked) {
    if (marked != graph.objects()) {
      throw new IllegalStateException(
          text() + " marked " + marked + " objects, but the graph has " + graph.objects());
    }
  }

  /** Such as {@code fifo 32, edge, byte}. */
  public String text() {
    return (depth == 0 ? "plain" : loop + " " + depth) + ", " + enqueue + ", " + bitmap;
  }
}
