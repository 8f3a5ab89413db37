package dev.gharial.lab.graphs;

import java.util.List;
import java.util.stream.Stream;

/** The graphs that can be built by name. */
public enum GraphKind {
  /** A complete binary tree in a seeded random order, so that nearly every edge is a miss. */
  SHUFFLED_TREE("shuffled-tree") {
    @Override
    Graph layOut(GraphBuilder builder, int objects) {
      return ShuffledTree.layOut(builder, objects);
    }
  };

  public static final int DEFAULT_OBJECTS = 1 << 23;

  /** A graph this big takes 2 GiB, and another 512 MiB of Java heap while it is being built. */
  public static final int MAX_OBJECTS = 1 << 26;

  private final String label;

  GraphKind(String label) {
    this.label = label;
  }

  /** The kind with this {@link #label}; the exception for any other text lists the choices. */
  public static GraphKind named(String label) {
    for (GraphKind kind : values()) {
      if (kind.label.equals(label)) {
        return kind;
      }
    }
    throw new IllegalArgumentException(
        "unknown graph '" + label + "'; choose one of " + String.join(", ", labels()));
  }

  public static List<String> labels() {
    return Stream.of(values()).map(GraphKind::label).toList();
  }

  public String label() {
    return label;
  }

  /** Builds a graph of 1 to {@link #MAX_OBJECTS} objects, in the same order every time. */
  public Graph build(int objects) {
    if (objects < 1 || objects > MAX_OBJECTS) {
      throw new IllegalArgumentException(
          "a graph has from 1 to " + MAX_OBJECTS + " objects, not " + objects);
    }
    SegmentPool pool = new SegmentPool();
    try {
      return layOut(new GraphBuilder(pool), objects);
    } catch (RuntimeException | Error e) {
      pool.close();
      throw e;
    }
  }

  abstract Graph layOut(GraphBuilder builder, int objects);
}
