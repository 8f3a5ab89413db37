package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import java.util.SplittableRandom;

/** Node {@code i} is {@code | header | node 2i+1 | node 2i+2 | i |}, in a cell chosen at random. */
final class ShuffledTree {
  private static final long NODE =
      InfoTables.pointersFirst("ShuffledNode", ClosureType.CONSTRUCTOR, 0, 2, 1);
  private static final long SEED = 0;

  private ShuffledTree() {}

  static Graph layOut(GraphBuilder builder, int objects) {
    long[] nodes = new long[objects];
    SplittableRandom random = new SplittableRandom(SEED);
    // Fisher-Yates, growing the permutation by one cell at a time.
    for (int i = 0; i < objects; i++) {
      int other = random.nextInt(i + 1);
      nodes[i] = nodes[other];
      nodes[other] = builder.allocate(NODE) + Refs.tagOfConstructor(0);
    }
    for (int i = 0; i < objects; i++) {
      Memory.store(Refs.field(nodes[i], 0), nodeOrNull(nodes, 2 * i + 1));
      Memory.store(Refs.field(nodes[i], 1), nodeOrNull(nodes, 2 * i + 2));
      Memory.store(Refs.field(nodes[i], 2), i);
    }
    return builder.finish(nodes[0]);
  }

  private static long nodeOrNull(long[] nodes, int index) {
    return index < nodes.length ? nodes[index] : Refs.NULL;
  }
}
