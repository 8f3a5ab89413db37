package dev.gharial.lab.studies;

import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Spread;
import java.util.List;

/**
 * What {@code gharial mark} measured, and the format of its JSON.
 *
 * @param objects how many objects each variant marked each time
 * @param rounds the processes, or within one process its iterations
 * @param prefetch which prefetch ran
 * @param cPeer the C compiler that was used, or why the C loop did not run
 * @param notes for a real heap, what was loaded and what was left out
 * @param measurements of every process; empty within one
 */
public record MarkResult(
    int formatVersion,
    String graph,
    long objects,
    int rounds,
    String prefetch,
    List<Row> variants,
    String cPeer,
    List<String> notes,
    List<Measurement> measurements) {
  /**
   * One loop with one enqueueing and one bitmap.
   *
   * @param nsPerObject the median of the rounds
   * @param isDefault whether the runtime marks this way when it is given no flags
   */
  public record Row(
      String loop,
      String enqueue,
      int depth,
      String bitmap,
      int threads,
      double nsPerObject,
      double minNsPerObject,
      double maxNsPerObject,
      boolean isDefault) {
    static Row of(Variant variant, Spread nanos) {
      return new Row(
          variant.loop(),
          variant.enqueue(),
          variant.depth(),
          variant.bitmap(),
          variant.threads(),
          nanos.median(),
          nanos.min(),
          nanos.max(),
          variant.equals(Variant.DEFAULT));
    }

    Variant variant() {
      return new Variant(loop, depth, enqueue, bitmap, threads);
    }
  }
}
