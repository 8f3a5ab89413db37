package dev.gharial.runtime.inspect;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.weak.Weaks;
import java.util.function.LongPredicate;

/** What each object keeps alive, by the collectors' rules, on the way to one target. */
final class Edges {
  /** How one object keeps another. */
  enum Kind {
    SLOT(""),
    INTO_REGION("the compact region that it is in"),
    OUT_OF_REGION("an object in that region"),
    WEAK_VALUE("the value of a weak pointer with that key"),
    WEAK_ENVIRONMENT("the finalizer's environment of a weak pointer with that key"),
    WEAK_POINTER("a weak pointer with that key");

    private final String words;

    Kind(String words) {
      this.words = words;
    }

    String label(long holder, long slot) {
      return this == SLOT ? Labels.slot(holder, slot) : words;
    }
  }

  /** Receives an edge, whose reference may be null. Only a {@code SLOT} has a slot. */
  interface Visitor {
    void visit(long ref, Kind kind, long slot);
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
      visitor.visit(region, Kind.INTO_REGION, 0);
      return;
    }
    if (address == targetRegion) {
      visitor.visit(target, Kind.OUT_OF_REGION, 0);
    }
    Closures.forEachSlot(
        address,
        slot -> {
          if (!isIgnored.test(slot)) {
            visitor.visit(Memory.load(slot), Kind.SLOT, slot);
          }
        });
    if (asKey) {
      keys.forEachOf(
          address,
          weak -> {
            visitor.visit(Weaks.get(weak, Weaks.VALUE), Kind.WEAK_VALUE, 0);
            visitor.visit(Weaks.get(weak, Weaks.ENVIRONMENT), Kind.WEAK_ENVIRONMENT, 0);
            visitor.visit(weak, Kind.WEAK_POINTER, 0);
          });
    }
  }

  /** The words for the first edge from one object to another. */
  String label(long from, long to) {
    StringBuilder label = new StringBuilder();
    forEach(
        from,
        true,
        (ref, kind, slot) -> {
          if (label.isEmpty() && Refs.address(ref) == to) {
            label.append(kind.label(from, slot));
          }
        });
    return label.toString();
  }
}
