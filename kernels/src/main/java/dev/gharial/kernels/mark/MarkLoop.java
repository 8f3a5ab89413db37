package dev.gharial.kernels.mark;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.KernelVariant;
import dev.gharial.kernels.memory.Needs;
import java.util.function.Function;

/** The variants of the marker's loop, which differ in how they hide the latency of memory. */
public enum MarkLoop implements KernelVariant {
  PLAIN(PlainMarker::new, 0, Needs.NOTHING),
  FIFO(FifoMarker::new, 32, Needs.PREFETCH),
  MARK_FIRST(MarkFirstMarker::new, 32, Needs.PREFETCH),
  BATCH(BatchMarker::new, 64, Needs.NOTHING);

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<Marker.Parts, Marker> maker;

  private final int defaultDepth;
  private final Needs needs;

  MarkLoop(Function<Marker.Parts, Marker> maker, int defaultDepth, Needs needs) {
    this.maker = maker;
    this.defaultDepth = defaultDepth;
    this.needs = needs;
  }

  /** The fastest loop that this platform has. */
  public static MarkLoop best() {
    return FIFO.isAvailable() ? FIFO : BATCH;
  }

  /** The depth of the queue, or the size of a batch, that measures best; 0 if it has neither. */
  public int defaultDepth() {
    return defaultDepth;
  }

  @Override
  public Needs needs() {
    return needs;
  }

  /** Makes a marker. A loop that has a depth is the plain one at a depth of 0. */
  public Marker newMarker(int depth, Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    MarkLoop loop = depth == 0 && defaultDepth != 0 ? PLAIN : this;
    return loop.maker.apply(new Marker.Parts(depth, enqueue, bitmap, chunks));
  }
}
