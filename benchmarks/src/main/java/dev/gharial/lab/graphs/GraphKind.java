package dev.gharial.lab.graphs;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The graphs that can be generated at any size. */
public enum GraphKind {
  /** A complete binary tree in a seeded random order, so that nearly every edge is a miss. */
  SHUFFLED_TREE,

  /** A linked list in address order: there is never a second object to prefetch. */
  LIST,

  /** A complete binary tree in depth-first order, as a copying collector would leave it. */
  TREE,

  /** Three edges from each object to random others, so most edges lead to a marked one. */
  RANDOM,

  /** An array of long arrays, whose elements are leaves in a random order. */
  WIDE_ARRAYS;

  public static final int DEFAULT_OBJECTS = 1 << 23;

  /** A graph this big takes 2 GiB, and another 512 MiB of Java heap while it is being built. */
  public static final int MAX_OBJECTS = 1 << 26;

  /** The kind with this {@link #label}, if there is one. */
  public static Optional<GraphKind> named(String label) {
    return Stream.of(values()).filter(kind -> kind.label().equals(label)).findFirst();
  }

  public static List<String> labels() {
    return Stream.of(values()).map(GraphKind::label).toList();
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Builds a graph of 1 to {@link #MAX_OBJECTS} objects, in the same order every time. */
  public Graph build(int objects) {
    requireSize(objects);
    return GraphBuilder.build(
        builder ->
            switch (this) {
              case SHUFFLED_TREE -> Generators.shuffledTree(builder, objects);
              case LIST -> Generators.list(builder, objects);
              case TREE -> Generators.tree(builder, objects);
              case RANDOM -> Generators.random(builder, objects);
              case WIDE_ARRAYS -> Generators.wideArrays(builder, objects);
            });
  }

  public static void requireSize(int objects) {
    if (objects < 1 || objects > MAX_OBJECTS) {
      throw new IllegalArgumentException(
          "a graph has from 1 to " + MAX_OBJECTS + " objects, not " + objects);
    }
  }
}
