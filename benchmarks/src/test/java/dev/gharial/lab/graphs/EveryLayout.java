package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.objects.Constructors;
import java.util.stream.LongStream;

/** A graph with every layout of constructor and array, and a byte array in each pointer slot. */
public final class EveryLayout {
  private EveryLayout() {}

  public static Graph build() {
    return GraphBuilder.build(
        builder -> {
          LongStream.Builder holders = LongStream.builder();
          for (String layout :
              new String[] {
                "ppw", "wpwp", "wp".repeat(32), "wwp".repeat(50), "p".repeat(300) + "w"
              }) {
            holders.add(builder.constructor(Constructors.header("Holder", layout, 0)));
          }
          for (int length : new int[] {0, 1, 128, 129, 256, 1001}) {
            for (long kind : new long[] {PointerArrays.ARRAY, PointerArrays.SMALL_ARRAY}) {
              holders.add(builder.pointerArray(kind, length));
              holders.add(builder.pointerArray(PointerArrays.withFrozen(kind, true), length));
            }
          }
          long[] roots = holders.build().toArray();
          for (long root : roots) {
            Closures.forEachSlot(root, slot -> Memory.store(slot, builder.byteArray(slot % 19)));
          }
          return builder.finish(roots);
        });
  }
}
