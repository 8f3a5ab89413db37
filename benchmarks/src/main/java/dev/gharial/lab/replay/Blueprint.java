package dev.gharial.lab.replay;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.lab.graphs.Graph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A graph without addresses. Objects are numbered in depth-first order, so that a run of numbers is
 * a piece that hangs together. Number 0 is an array of the roots. An <em>edge</em> is its holder's
 * number and a {@link Form slot}, and the first edge to an object is the one that found it.
 *
 * <h2>Note: anchors</h2>
 *
 * <p>Objects move, so an operation needs a way from a number to a reference. A table of them all
 * would double a marker's work and keep alive what a collector had lost. So the table holds only
 * <em>anchors</em>, and any other object is fewer than {@link #REACH} first edges below one. Each
 * anchor has a path of that length to itself, so at most one object in {@link #REACH} is an anchor.
 */
final class Blueprint {
  static final int REACH = 16;

  /** The holder of an anchor's route. */
  static final int TABLE = -1;

  /** An object with more edges to it stays in place, which keeps every operation short. */
  static final int MOST_HOLDERS = 8;

  final Form[] forms;

  /** The edges to object {@code i} are those from {@code firstEdge[i]} to the next object's. */
  final int[] firstEdge;

  final long[] edges;

  /** For each object, its first edge, or its slot in the table if it is an anchor. */
  final long[] routes;

  final int anchors;

  /** Overwrites the graph's headers, so that it is good only for closing. */
  Blueprint(Graph graph) {
    LongStream.Builder found = LongStream.builder();
    IntStream.Builder foundTargets = IntStream.builder();
    forms = traverse(graph, found, foundTargets);

    int[] targets = foundTargets.build().toArray();
    firstEdge = new int[forms.length + 1];
    for (int target : targets) {
      firstEdge[target + 1]++;
    }
    Arrays.parallelPrefix(firstEdge, Integer::sum);
    edges = new long[targets.length];
    int[] next = firstEdge.clone();
    int[] count = {0};
    found.build().forEachOrdered(edge -> edges[next[targets[count[0]++]]++] = edge);

    routes = new long[forms.length];
    routes[0] = edge(TABLE, ~0);
    byte[] depthBelow = new byte[forms.length];
    int taken = 1;
    for (int object = forms.length - 1; object > 0; object--) {
      if (depthBelow[object] == REACH - 1) {
        routes[object] = edge(TABLE, ~taken++);
      } else {
        routes[object] = edges[firstEdge[object]];
        int parent = holder(routes[object]);
        depthBelow[parent] = (byte) Math.max(depthBelow[parent], depthBelow[object] + 1);
      }
    }
    anchors = taken;
  }

  /** A visited object's header is its number, flagged as a forwarding address is. */
  private static Form[] traverse(Graph graph, LongStream.Builder edges, IntStream.Builder targets) {
    record Key(long info, long length) {}
    Map<Key, Form> known = new HashMap<>();
    List<Form> forms = new ArrayList<>(List.of(Form.ofArray(graph.rootCount())));
    WordStack pending = new WordStack(graph.chunks());
    WordStack slots = new WordStack(graph.chunks());
    for (int root = graph.rootCount() - 1; root >= 0; root--) {
      push(pending, edge(0, ~root), graph.root(root));
    }
    while (!pending.isEmpty()) {
      long address = Refs.address(pending.pop());
      edges.add(pending.pop());
      long header = Memory.load(address);
      if ((header & Header.FORWARDED) != 0) {
        targets.add((int) (header >>> 1));
        continue;
      }
      int[] pointers = {0};
      Closures.forEachSlot(
          address,
          slot -> {
            slots.push(slot);
            pointers[0]++;
          });
      Key key = new Key(Header.info(header), Form.lengthOf(address, header, pointers[0]));
      Form form = known.computeIfAbsent(key, absent -> Form.of(graph, address, absent.length()));
      int object = forms.size();
      for (int pointer = pointers[0] - 1; pointer >= 0; pointer--) {
        push(pending, edge(object, form.slot(pointer)), Memory.load(slots.pop()));
      }
      Memory.store(address, (long) object << 1 | Header.FORWARDED);
      targets.add(object);
      forms.add(form);
    }
    return forms.toArray(Form[]::new);
  }

  private static void push(WordStack pending, long edge, long ref) {
    if (ref != Refs.NULL) {
      pending.push(edge);
      pending.push(ref);
    }
  }

  private static long edge(int holder, int slot) {
    return (long) holder << Integer.SIZE | Integer.toUnsignedLong(slot);
  }

  static int holder(long edge) {
    return (int) (edge >> Integer.SIZE);
  }

  boolean isReplaceable(int object) {
    return firstEdge[object + 1] - firstEdge[object] <= MOST_HOLDERS && forms[object].isSmall();
  }
}
