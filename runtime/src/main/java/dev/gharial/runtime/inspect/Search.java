package dev.gharial.runtime.inspect;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.runtime.inspect.NamedRoots.Tier;

/** A breadth-first search for one object. The trail is its queue. */
final class Search {
  static final int NOT_FOUND = -1;

  private final NamedRoots roots;
  private final Edges edges;
  private final Trail trail;
  private final long target;
  private int scanned;
  private int found = NOT_FOUND;

  Search(NamedRoots roots, Edges edges, Trail trail, long target) {
    this.roots = roots;
    this.edges = edges;
    this.trail = trail;
    this.target = target;
  }

  /** Goes on from one more tier of roots, and returns the target's index in the trail. */
  int from(Tier tier) {
    roots.forEach(tier, (ref, name) -> meet(ref, Trail.NO_PARENT));
    Edges.Visitor visitor = (ref, kind, slot) -> meet(ref, scanned);
    for (; found == NOT_FOUND && scanned < trail.size(); scanned++) {
      edges.forEach(trail.address(scanned), tier.keepsWeakPointers, visitor);
    }
    return found;
  }

  private void meet(long ref, int parent) {
    long address = Refs.address(ref);
    if (found == NOT_FOUND && ref != Refs.NULL && trail.add(address, parent) && address == target) {
      found = trail.size() - 1;
    }
  }
}
