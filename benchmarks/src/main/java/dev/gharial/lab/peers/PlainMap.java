package dev.gharial.lab.peers;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A node of a persistent weight-balanced tree between boxed numbers. Null is the empty map. */
record PlainMap(Box key, Box value, @Nullable PlainMap left, @Nullable PlainMap right, long size) {
  private static final int DELTA = 3;
  private static final int RATIO = 2;

  record Box(long number) {}

  static PlainMap insert(@Nullable PlainMap map, long key, long value) {
    if (map == null) {
      return new PlainMap(new Box(key), new Box(value), null, null, 1);
    }
    long here = map.key.number();
    if (key < here) {
      return map.withLeft(insert(map.left, key, value));
    }
    if (key > here) {
      return map.withRight(insert(map.right, key, value));
    }
    return new PlainMap(new Box(key), new Box(value), map.left, map.right, map.size);
  }

  /** The other subtree's size follows from this node's, which saves a cache miss. */
  private PlainMap withLeft(PlainMap child) {
    long light = size - 1 - sizeOf(left);
    if (isBalanced(child.size, light)) {
      return new PlainMap(key, value, child, right, child.size + light + 1);
    }
    if (sizeOf(child.right) < RATIO * sizeOf(child.left)) {
      return child.over(child.left, over(child.right, right));
    }
    PlainMap inner = Objects.requireNonNull(child.right);
    return inner.over(child.over(child.left, inner.left), over(inner.right, right));
  }

  private PlainMap withRight(PlainMap child) {
    long light = size - 1 - sizeOf(right);
    if (isBalanced(child.size, light)) {
      return new PlainMap(key, value, left, child, child.size + light + 1);
    }
    if (sizeOf(child.left) < RATIO * sizeOf(child.right)) {
      return child.over(over(left, child.left), child.right);
    }
    PlainMap inner = Objects.requireNonNull(child.left);
    return inner.over(over(left, inner.left), child.over(inner.right, child.right));
  }

  private static boolean isBalanced(long heavy, long light) {
    return heavy + light <= 1 || heavy <= DELTA * light;
  }

  /** This node's entry above other subtrees. */
  private PlainMap over(@Nullable PlainMap newLeft, @Nullable PlainMap newRight) {
    return new PlainMap(key, value, newLeft, newRight, sizeOf(newLeft) + sizeOf(newRight) + 1);
  }

  private static long sizeOf(@Nullable PlainMap map) {
    return map == null ? 0 : map.size;
  }

  /** Folds key plus value into a checksum, in key order. */
  static long foldEntries(@Nullable PlainMap map, long checksum) {
    long folded = checksum;
    for (PlainMap node = map; node != null; node = node.right) {
      long entry = node.key.number() + node.value.number();
      folded = PlainWorkloads.fold(foldEntries(node.left, folded), entry);
    }
    return folded;
  }
}
