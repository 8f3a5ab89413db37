package dev.gharial.lab.graphs;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import java.util.SplittableRandom;

/** The layouts behind {@link GraphKind}. Every node has 32 bytes, so that their times compare. */
final class Generators {
  /** The elements of a wide array, which make it a large object of many chunks. */
  static final int WIDTH = 4096;

  private static final long LEAF = node("Leaf", 0);
  private static final long LINK = node("Link", 1);
  private static final long FORK = node("Fork", 2);
  private static final long JUNCTION = node("Junction", 3);
  private static final long SEED = 0;

  private Generators() {}

  private static long node(String name, int pointers) {
    return InfoTables.pointersFirst(name, ClosureType.CONSTRUCTOR, 0, pointers, 3 - pointers);
  }

  static Graph list(GraphBuilder builder, int objects) {
    long head = builder.constructor(LINK);
    long last = head;
    for (int i = 1; i < objects; i++) {
      long next = builder.constructor(LINK);
      Memory.store(Refs.field(last, 0), next);
      last = next;
    }
    Memory.store(Refs.field(last, 0), Refs.NULL);
    return builder.finishTree(head);
  }

  static Graph tree(GraphBuilder builder, int objects) {
    return builder.finishTree(subtree(builder, 0, objects));
  }

  private static long subtree(GraphBuilder builder, int index, int objects) {
    if (index >= objects) {
      return Refs.NULL;
    }
    long node = builder.constructor(FORK);
    Memory.store(Refs.field(node, 0), subtree(builder, 2 * index + 1, objects));
    Memory.store(Refs.field(node, 1), subtree(builder, 2 * index + 2, objects));
    Memory.store(Refs.field(node, 2), index);
    return node;
  }

  /** Node {@code i} is {@code | header | node 2i+1 | node 2i+2 | i |}. */
  static Graph shuffledTree(GraphBuilder builder, int objects) {
    long[] nodes = shuffled(builder, FORK, objects, new SplittableRandom(SEED));
    for (int i = 0; i < objects; i++) {
      Memory.store(Refs.field(nodes[i], 0), nodeOrNull(nodes, 2 * i + 1));
      Memory.store(Refs.field(nodes[i], 1), nodeOrNull(nodes, 2 * i + 2));
      Memory.store(Refs.field(nodes[i], 2), i);
    }
    return builder.finishTree(nodes[0]);
  }

  /** The first fields make a ring of all nodes, which keeps each one reachable. */
  static Graph random(GraphBuilder builder, int objects) {
    SplittableRandom random = new SplittableRandom(SEED);
    long[] nodes = shuffled(builder, JUNCTION, objects, random);
    for (int i = 0; i < objects; i++) {
      Memory.store(Refs.field(nodes[i], 0), nodes[(i + 1) % objects]);
      Memory.store(Refs.field(nodes[i], 1), nodes[random.nextInt(objects)]);
      Memory.store(Refs.field(nodes[i], 2), nodes[random.nextInt(objects)]);
    }
    return builder.finishConnected(nodes[0]);
  }

  static Graph wideArrays(GraphBuilder builder, int objects) {
    int arrays = Math.ceilDiv(objects - 1, WIDTH + 1);
    long[] leaves = shuffled(builder, LEAF, objects - 1 - arrays, new SplittableRandom(SEED));
    long root = builder.pointerArray(PointerArrays.ARRAY, arrays);
    for (int i = 0; i < arrays; i++) {
      int length = Math.min(WIDTH, leaves.length - i * WIDTH);
      long array = builder.pointerArray(PointerArrays.ARRAY, length);
      Memory.store(PointerArrays.slot(root, i), array);
      for (int element = 0; element < length; element++) {
        Memory.store(PointerArrays.slot(array, element), leaves[i * WIDTH + element]);
      }
    }
    return builder.finishTree(root);
  }

  /** Fisher-Yates, growing the permutation by one cell at a time. */
  private static long[] shuffled(
      GraphBuilder builder, long header, int count, SplittableRandom random) {
    long[] nodes = new long[count];
    for (int i = 0; i < count; i++) {
      int other = random.nextInt(i + 1);
      nodes[i] = nodes[other];
      nodes[other] = builder.constructor(header);
    }
    return nodes;
  }

  private static long nodeOrNull(long[] nodes, int index) {
    return index < nodes.length ? nodes[index] : Refs.NULL;
  }
}
