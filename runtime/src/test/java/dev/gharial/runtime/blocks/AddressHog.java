package dev.gharial.runtime.blocks;

import dev.gharial.kernels.layout.Geometry;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Holds every megablock that no heap does, as other heaps of the process could. It uses no memory.
 */
public final class AddressHog implements AutoCloseable {
  private final Map<Long, Integer> runs = new LinkedHashMap<>();

  public AddressHog() {
    for (int count = AddressSpace.MEGABLOCKS; count > 0; count /= 2) {
      for (long start = AddressSpace.acquire(count);
          start != 0;
          start = AddressSpace.acquire(count)) {
        runs.put(start, count);
      }
    }
  }

  public int megablocks() {
    return runs.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** Lets heaps have this many megablocks after all. */
  public void spare(int count) {
    long start = runs.keySet().iterator().next();
    runs.put(start + count * Geometry.MEGABLOCK_BYTES, runs.remove(start) - count);
    AddressSpace.release(start, count * Geometry.MEGABLOCK_BYTES);
  }

  @Override
  public void close() {
    runs.forEach((start, count) -> AddressSpace.release(start, count * Geometry.MEGABLOCK_BYTES));
  }
}
