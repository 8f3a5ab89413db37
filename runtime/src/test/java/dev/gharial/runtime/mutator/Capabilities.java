package dev.gharial.runtime.mutator;

import dev.gharial.runtime.wiring.Storage;
import java.util.function.LongConsumer;

/** Lets tests in other packages reach the parts of a capability. */
public final class Capabilities {
  private Capabilities() {}

  public static void forEachRemembered(Capability capability, LongConsumer action) {
    capability.workspace.remembered.forEach(action);
  }

  /** How many slots a pause scans as roots. */
  public static long rootSlots(Storage storage) {
    long[] bytes = {0};
    storage.roots.forEachRoot((first, end) -> bytes[0] += end - first);
    return bytes[0] / Long.BYTES;
  }

  public static void remember(Capability capability, long address) {
    capability.workspace.remembered.rememberObject(address);
  }
}
