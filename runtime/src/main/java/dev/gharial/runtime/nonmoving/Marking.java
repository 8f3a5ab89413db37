package dev.gharial.runtime.nonmoving;

import dev.gharial.kernels.mark.Marker;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;

/** The marker of one heap, and the chunks of update remembered set that wait for it. */
final class Marking {

  private final Marker marker;

  /** Guarded by this object's lock. */
  private final WordStack flushed;

  private final WordStack taken;

  Marking(Settings settings, ChunkSource chunks) {
    marker =
        settings
            .get(Flags.MARK_LOOP)
            .newMarker(
                settings.get(Flags.PREFETCH_DEPTH),
                settings.get(Flags.ENQUEUE),
                settings.get(Flags.BITMAP),
                chunks);
    flushed = new WordStack(chunks);
    taken = new WordStack(chunks);
  }

  void begin(int epoch) {
    marker.begin(epoch);
  }

  synchronized void accept(WordStack chunk) {
    flushed.takeAll(chunk);
  }

  /** Marks for about {@code budget} entries, and returns whether everything flushed is marked. */
  boolean drain(int budget) {
    int left = budget;
    while (left > 0) {
      int slice = Math.min(left, Marker.DRAIN_BUDGET);
      if (marker.stack().isEmpty()) {
        int queued = queueFlushed(slice);
        if (queued == 0) {
          return true;
        }
        left -= queued;
      }
      if (!marker.drain(slice)) {
        left -= slice;
      }
    }
    return false;
  }

  private int queueFlushed(int most) {
    synchronized (this) {
      taken.takeAll(flushed);
    }
    int count = 0;
    while (count < most && !taken.isEmpty()) {
      marker.push(taken.pop());
      count++;
    }
    return count;
  }

  long markedBytes() {
    return marker.markedBytes();
  }
}
