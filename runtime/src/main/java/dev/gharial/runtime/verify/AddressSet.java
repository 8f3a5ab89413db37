package dev.gharial.runtime.verify;

import dev.gharial.kernels.layout.Geometry;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;

/** A set of word-aligned addresses, as a bitmap for each megablock. */
final class AddressSet {
  private final Map<Long, BitSet> megablocks = new HashMap<>();

  /** Returns whether the address is new. */
  boolean add(long address) {
    BitSet bits = megablocks.computeIfAbsent(megablock(address), ignored -> new BitSet());
    boolean added = !bits.get(bit(address));
    bits.set(bit(address));
    return added;
  }

  boolean contains(long address) {
    BitSet bits = megablocks.get(megablock(address));
    return bits != null && bits.get(bit(address));
  }

  void forEach(LongConsumer action) {
    megablocks.forEach(
        (megablock, bits) ->
            bits.stream()
                .mapToLong(bit -> megablock * Geometry.MEGABLOCK_BYTES + (long) bit * Long.BYTES)
                .forEach(action));
  }

  private static long megablock(long address) {
    return address / Geometry.MEGABLOCK_BYTES;
  }

  private static int bit(long address) {
    return (int) (address % Geometry.MEGABLOCK_BYTES) / Long.BYTES;
  }
}
