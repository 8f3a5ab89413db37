package dev.gharial.lab.workloads;

import static dev.gharial.runtime.Mutator.NULL;

import dev.gharial.runtime.Mutator;
import dev.gharial.runtime.Shape;

/** A persistent weight-balanced tree from boxed numbers to boxed numbers. */
final class BalancedMap {
  private static final Shape BOX = Shape.of("Int", 0, 1);
  private static final Shape NODE = Shape.of("Bin", 4, 1);
  private static final int KEY = 0;
  private static final int VALUE = 1;
  private static final int LEFT = 2;
  private static final int RIGHT = 3;
  private static final int SIZE = 4;

  /** One subtree may be this many times the size of the other. */
  private static final int DELTA = 3;

  /** An inner grandchild this many times the size of the outer one calls for a double rotation. */
  private static final int RATIO = 2;

  private final Mutator mutator;

  /** A bit for each node on the root stack, newest lowest: set where the search went right. */
  private long turns;

  BalancedMap(Mutator mutator) {
    this.mutator = mutator;
  }

  /** Returns a map like {@code map} in which the key has this value. */
  long insert(long map, long key, long value) {
    int base = mutator.rootCount();
    long found = descend(map, key);
    long tree = entry(found, key, value);
    for (int depth = mutator.rootCount() - base; depth > 0; depth--) {
      int side = LEFT + (int) (turns & 1);
      turns >>>= 1;
      // Replacing a value changes no sizes, so nothing needs weighing.
      tree =
          found != NULL
              ? replaceChild(mutator.pop(), side, tree, 0)
              : balance(mutator.pop(), side, tree);
    }
    return tree;
  }

  /** Pushes the path to the key, and returns its node if it has one. */
  private long descend(long map, long key) {
    long node = map;
    long path = 0;
    while (node != NULL) {
      long here = mutator.getWord(mutator.getPointer(node, KEY), 0);
      if (key == here) {
        break;
      }
      mutator.push(node);
      if (key < here) {
        path = path << 1;
        node = mutator.getPointer(node, LEFT);
      } else {
        path = path << 1 | 1;
        node = mutator.getPointer(node, RIGHT);
      }
    }
    turns = path;
    return node;
  }

  /** A node with a new key and value, in the place of {@code replaced} if that is not null. */
  private long entry(long replaced, long key, long value) {
    mutator.push(replaced);
    mutator.push(mutator.construct(BOX, key));
    long boxedValue = mutator.construct(BOX, value);
    long boxedKey = mutator.pop();
    long old = mutator.pop();
    long left = old == NULL ? NULL : mutator.getPointer(old, LEFT);
    long right = old == NULL ? NULL : mutator.getPointer(old, RIGHT);
    return mutator.construct(NODE, boxedKey, boxedValue, left, right, Math.max(size(old), 1));
  }

  private long replaceChild(long node, int side, long child, int growth) {
    long other = mutator.getPointer(node, opposite(side));
    return node(node, side, child, other, mutator.getWord(node, SIZE) + growth);
  }

  /** Gives a node a child that has grown by one, rotating if it is now too heavy. */
  private long balance(long node, int side, long child) {
    long heavy = mutator.getWord(child, SIZE);
    long light = mutator.getWord(node, SIZE) - heavy;
    return heavy + light > 1 && heavy > DELTA * light
        ? rotate(node, side, child)
        : replaceChild(node, side, child, 1);
  }

  private long rotate(long node, int side, long child) {
    int inward = opposite(side);
    long inner = mutator.getPointer(child, inward);
    long light = mutator.getPointer(node, inward);
    if (size(inner) < RATIO * size(mutator.getPointer(child, side))) {
      mutator.push(child);
      long lowered = weighed(node, side, inner, light);
      long top = mutator.pop();
      return weighed(top, side, mutator.getPointer(top, side), lowered);
    }
    int kept = mutator.push(child);
    mutator.push(weighed(node, side, mutator.getPointer(inner, inward), light));
    long raised =
        weighed(
            mutator.getRoot(kept),
            side,
            mutator.getPointer(mutator.getRoot(kept), side),
            mutator.getPointer(mutator.getPointer(mutator.getRoot(kept), inward), side));
    long lowered = mutator.pop();
    return weighed(mutator.getPointer(mutator.pop(), inward), side, raised, lowered);
  }

  private long weighed(long entry, int side, long child, long other) {
    return node(entry, side, child, other, size(child) + size(other) + 1);
  }

  /** A node with the key and value of {@code entry}, and {@code child} on the given side. */
  private long node(long entry, int side, long child, long other, long size) {
    return mutator.construct(
        NODE,
        mutator.getPointer(entry, KEY),
        mutator.getPointer(entry, VALUE),
        side == LEFT ? child : other,
        side == LEFT ? other : child,
        size);
  }

  private static int opposite(int side) {
    return LEFT + RIGHT - side;
  }

  private long size(long tree) {
    return tree == NULL ? 0 : mutator.getWord(tree, SIZE);
  }

  /** Folds key plus value into a checksum, in key order. */
  long foldEntries(long tree, long checksum) {
    long folded = checksum;
    for (long node = tree; node != NULL; node = mutator.getPointer(node, RIGHT)) {
      long key = mutator.getWord(mutator.getPointer(node, KEY), 0);
      long value = mutator.getWord(mutator.getPointer(node, VALUE), 0);
      folded = Workloads.fold(foldEntries(mutator.getPointer(node, LEFT), folded), key + value);
    }
    return folded;
  }
}
