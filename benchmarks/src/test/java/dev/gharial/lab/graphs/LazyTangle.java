package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.objects.Constructors;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Thunks, indirections, selectors, constructors and large arrays, linked at random. */
public final class LazyTangle {
  private static final long PAIR = Constructors.header("Pair", "pp", 0);
  private static final long[] HEADERS = {
    PAIR,
    PAIR,
    PAIR,
    Constructors.header("Mixed", "wpwp", 1),
    InfoTables.pointersFirst("Thunk", ClosureType.THUNK, 0, 3, 1),
    Thunks.INDIRECTION,
    Thunks.SELECTOR,
    Thunks.SELECTOR
  };

  private LazyTangle() {}

  public static Graph build(long seed, int objects) {
    SplittableRandom random = new SplittableRandom(seed);
    return GraphBuilder.build(
        builder -> {
          long[] refs = new long[objects];
          Arrays.setAll(refs, i -> builder.constructor(HEADERS[random.nextInt(HEADERS.length)]));
          refs[0] = builder.pointerArray(PointerArrays.ARRAY, 600);
          refs[1] = builder.pointerArray(PointerArrays.SMALL_ARRAY, 500);
          refs[2] = builder.byteArray(5000);
          for (long ref : refs) {
            Closures.forEachSlot(ref, slot -> Memory.store(slot, refs[random.nextInt(objects)]));
            ClosureType type = Header.type(Memory.load(Refs.address(ref)));
            if (type == ClosureType.THUNK || type == ClosureType.SELECTOR) {
              Memory.store(Thunks.indirecteeSlot(ref), Refs.NULL);
            }
            if (type == ClosureType.SELECTOR) {
              Memory.store(
                  Refs.field(ref, Thunks.SELECTION), Thunks.selection(PAIR, random.nextInt(2), 0));
            }
          }
          return builder.finish(Arrays.copyOf(refs, 8)).asLazy();
        });
  }
}
