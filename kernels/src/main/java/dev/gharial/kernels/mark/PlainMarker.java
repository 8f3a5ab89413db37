package dev.gharial.kernels.mark;

import dev.gharial.kernels.memory.ChunkSource;

/** Pops and visits, and waits for memory each time. */
final class PlainMarker extends Marker {
  PlainMarker(Enqueue enqueue, MarkBitmap bitmap, ChunkSource chunks) {
    super(enqueue, bitmap, chunks);
  }

  @Override
  public boolean drain(int budget) {
    int left = budget;
    while (left > 0) {
      long entry = stack.pop();
      if (entry == 0) {
        return true;
      }
      left -= visit(entry);
    }
    return stack.isEmpty();
  }
}
