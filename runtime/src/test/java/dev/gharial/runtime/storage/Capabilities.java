package dev.gharial.runtime.storage;

import dev.gharial.kernels.evacuate.RememberedSet;
import java.util.Arrays;

/** Lets tests in other packages reach the parts of a capability. */
public final class Capabilities {
  private Capabilities() {}

  public static Capability ofCurrentThread(Storage storage) {
    return Arrays.stream(storage.capabilities)
        .filter(capability -> Thread.currentThread().equals(capability.owner))
        .findFirst()
        .orElseThrow();
  }

  public static RememberedSet remembered(Capability capability) {
    return capability.workspace.remembered;
  }
}
