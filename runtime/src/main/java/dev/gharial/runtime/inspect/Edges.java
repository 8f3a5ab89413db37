package dev.gharial.runtime.inspect;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.weak.Weaks;
import java.util.function.LongPredicate;

/** What each object keeps alive, by the collectors' rules, on the way to one target. */
final class Edges {
  /** Receives an edge, whose reference may be null. It has a slot, or else 0 and some words. */
  interface Visitor {
    void visit(long ref, String words, long slot);
  }

  private final KeyIndex keys;
  private final long target;
  private final long targetRegion;
  private final LongPredicate isIgnored;

  Edges(KeyIndex keys, long target, LongPredicate isIgnored) {
    this.keys = keys;
    this.target = target;
    this.isIgnored = isIgnored;
    targetRegion = SnapshotCursors.regionOf(target);
  }

  /**
   * Shows the edges from an object.
   *
   * @param asKey whether the object's weak pointers will outlive the next collection
   */
  void forEach(long address, boolean asKey, Visitor visitor) {
    long region = SnapshotCursors.regionOf(address);
    if (region != 0) {
      visitor.visit(region, "the compact region that it is in", 0);
      return;
    }
    if (address == targetRegion) {
      visitor.visit(target, "an object in that region", 0);
    }
    Closures.forEachSlot(
        address,
        slot -> {
          if (!isIgnored.test(slot)) {
            visitor.visit(Memory.load(slot), "", slot);
          }
        });
    if (asKey) {
      keys.forEachOf(
          address,
          weak -> {
            visitor.visit(
                Weaks.get(weak, Weaks.VALUE), "the value of a weak pointer with that key", 0);
            visitor.visit(
                Weaks.get(weak, Weaks.ENVIRONMENT),
                "the finalizer's environment of a weak pointer with that key",
                0);
            visitor.visit(weak, "a weak pointer with that key", 0);
          });
    }
  }

  /** The words for the first edge from one object to another. */
  String label(long from, long to) {
    StringBuilder label = new StringBuilder();
    forEach(
        from,
        true,
        (ref, words, slot) -> {
          if (label.isEmpty() && Refs.address(ref) == to) {
            label.append(slot == 0 ? words : Labels.slot(from, slot));
          }
        });
    return label.toString();
  }
}
