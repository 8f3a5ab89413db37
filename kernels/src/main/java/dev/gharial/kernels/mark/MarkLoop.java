package dev.gharial.kernels.mark;

import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Prefetch;

/** How the marker hides the latency of memory. */
public enum MarkLoop {
  /** It does not. */
  PLAIN,
  /** Entries wait in a queue between being prefetched and being visited. */
  FIFO,
  /** Entries are popped in batches and all touched before any is visited. Pure Java. */
  BATCH;

  /** The fastest loop that this platform has. */
  public static MarkLoop best() {
    return Prefetch.AVAILABLE ? FIFO : BATCH;
  }

  /** The depth of the queue, or the size of a batch, that measures best. */
  public int defaultDepth() {
    return switch (this) {
      case PLAIN -> 0;
      case FIFO -> 32;
      case BATCH -> 64;
    };
  }

  /** Makes a marker. A depth of 0 is the plain loop. */
  public Marker newMarker(int depth, Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    if (this == PLAIN || depth == 0) {
      return new PlainMarker(enqueue, bitmap, chunks);
    }
    return this == FIFO
        ? new FifoMarker(depth, enqueue, bitmap, chunks)
        : new BatchMarker(depth, enqueue, bitmap, chunks);
  }
}
