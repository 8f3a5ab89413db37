package dev.gharial.runtime.storage;

import dev.gharial.kernels.mark.Marker;
import dev.gharial.runtime.copying.Workspaces;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Counts the collector's workers that had a share of the work. */
public final class Workers {
  private Workers() {}

  /** How many have copied into the oldest generation. */
  public static long thatCopied(Storage storage) {
    int oldest = storage.generations.oldestLevel();
    return IntStream.range(0, storage.workspaces.length)
        .filter(
            i ->
                Workspaces.hasCopiedInto(storage.workspaces[i], oldest)
                    || storage.old.allocator(i).allocatedBytes() > 0)
        .count();
  }

  /** How many marked something in the latest cycle. */
  public static long thatMarked(Storage storage) throws ReflectiveOperationException {
    Object marking = storage.old.tracing();
    Field markers = marking.getClass().getDeclaredField("markers");
    markers.setAccessible(true);
    return Arrays.stream((Marker[]) markers.get(marking))
        .filter(marker -> marker.markedBytes() > 0)
        .count();
  }
}
