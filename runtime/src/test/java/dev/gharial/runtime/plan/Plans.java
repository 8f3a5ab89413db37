package dev.gharial.runtime.plan;

import dev.gharial.kernels.mark.Marker;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.wiring.Storage;
import java.lang.reflect.Field;
import java.util.Arrays;

/** Lets tests in other packages see inside a plan. */
public final class Plans {
  private Plans() {}

  public static NonmovingCollector collectorOf(Storage storage) {
    return ((NonmovingPlan) storage.plan).old;
  }

  /** The bytes that the latest sweep kept, if the plan has one. */
  public static long sweptBytes(Storage storage) {
    return storage.plan instanceof NonmovingPlan plan ? plan.old.liveBytes() : 0;
  }

  /** How many workers have copied into the oldest generation. */
  public static long thatCopied(Storage storage) {
    int oldest = storage.generations.oldestLevel();
    return Arrays.stream(storage.capabilities)
        .filter(
            each ->
                storage.plan instanceof NonmovingPlan plan
                    ? plan.old.allocator(each.index).allocatedBytes() > 0
                    : each.workspace.evacuator.allocator(oldest).cursor() != 0)
        .count();
  }

  /** How many marked something in the latest cycle. */
  public static long thatMarked(Storage storage) throws ReflectiveOperationException {
    Object marking = Plans.collectorOf(storage).tracing();
    Field markers = marking.getClass().getDeclaredField("markers");
    markers.setAccessible(true);
    return Arrays.stream((Marker[]) markers.get(marking))
        .filter(marker -> marker.markedBytes() > 0)
        .count();
  }
}
