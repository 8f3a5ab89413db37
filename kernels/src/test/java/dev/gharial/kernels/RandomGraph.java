package dev.gharial.kernels;

import dev.gharial.kernels.layout.ByteArrays;
import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.PointerArrays;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Small objects of every layout in native memory, with sharing, cycles and garbage, and a record in
 * Java of where each pointer is and leads. Every other word looks like a reference too.
 */
public final class RandomGraph {
  /** An object, with the offsets of its pointers and the nodes that they lead to; -1 for null. */
  public record Node(long ref, int bytes, int[] offsets, int[] targets) {
    public long address() {
      return Refs.address(ref);
    }
  }

  private static final List<String> LAYOUTS =
      List.of("w", "p", "pw", "pp", "pww", "ppppw", "wp", "wwpw", "w".repeat(70) + "pwp");
  private static final long[] HEADERS =
      IntStream.range(0, LAYOUTS.size()).mapToLong(RandomGraph::define).toArray();

  public final List<Node> nodes = new ArrayList<>();
  public final List<Long> segments = new ArrayList<>();
  public final int[] roots;

  private final Random random;
  private long cursor;
  private long limit;

  public RandomGraph(long seed, int size) {
    random = new Random(seed);
    for (int i = 0; i < size; i++) {
      nodes.add(make());
    }
    for (Node node : nodes) {
      for (int i = 0; i < node.offsets.length; i++) {
        node.targets[i] = random.nextInt(node.offsets.length > 8 ? 10 : 1) > 0 ? -1 : anyNode();
        Memory.store(node.address() + node.offsets[i], refOf(node.targets[i]));
      }
    }
    roots = IntStream.generate(this::anyNode).limit(20).toArray();
  }

  public long refOf(int node) {
    return node < 0 ? Refs.NULL : nodes.get(node).ref;
  }

  public Set<Integer> reachable() {
    Set<Integer> seen = new HashSet<>();
    ArrayDeque<Integer> pending = new ArrayDeque<>();
    IntStream.of(roots).forEach(pending::add);
    while (!pending.isEmpty()) {
      int node = pending.poll();
      if (node >= 0 && seen.add(node)) {
        IntStream.of(nodes.get(node).targets).forEach(pending::add);
      }
    }
    return seen;
  }

  public long bytesOf(Set<Integer> some) {
    return some.stream().mapToLong(node -> nodes.get(node).bytes).sum();
  }

  private int anyNode() {
    return random.nextInt(8) == 0 ? -1 : random.nextInt(nodes.size());
  }

  private static long define(int number) {
    BitSet pointers = new BitSet();
    pointerFields(number).forEach(pointers::set);
    return InfoTables.constructor("Node", number, LAYOUTS.get(number).length(), pointers);
  }

  private static IntStream pointerFields(int number) {
    String layout = LAYOUTS.get(number);
    return IntStream.range(0, layout.length()).filter(field -> layout.charAt(field) == 'p');
  }

  private Node make() {
    int kind = random.nextInt(LAYOUTS.size() + 2);
    if (kind < LAYOUTS.size()) {
      int bytes = 8 + 8 * LAYOUTS.get(kind).length();
      long address = allocate(bytes);
      Memory.store(address, HEADERS[kind]);
      int[] offsets = pointerFields(kind).map(field -> 8 + 8 * field).toArray();
      return node(address + Refs.tagOfConstructor(kind), bytes, offsets);
    }
    int length = random.nextInt(random.nextInt(10) == 0 ? 380 : 5);
    if (kind == LAYOUTS.size()) {
      int bytes = (int) ByteArrays.sizeBytes(length);
      long address = allocate(bytes);
      ByteArrays.initialize(address, length);
      return node(address, bytes, new int[0]);
    }
    long header = random.nextBoolean() ? PointerArrays.ARRAY : PointerArrays.FROZEN_SMALL_ARRAY;
    int bytes = (int) PointerArrays.sizeBytes(header, length);
    long address = allocate(bytes);
    PointerArrays.initialize(address, header, length, Refs.NULL);
    return node(address, bytes, IntStream.range(0, length).map(i -> 16 + 8 * i).toArray());
  }

  private static Node node(long ref, int bytes, int[] offsets) {
    return new Node(ref, bytes, offsets, new int[offsets.length]);
  }

  private long allocate(int bytes) {
    if (cursor + bytes > limit) {
      cursor = Scratch.segment();
      limit = cursor + Geometry.SEGMENT_BYTES;
      segments.add(cursor);
    }
    Memory.fillWords(cursor, bytes, nodes.isEmpty() ? 0 : refOf(anyNode()));
    cursor += bytes;
    return cursor - bytes;
  }
}
