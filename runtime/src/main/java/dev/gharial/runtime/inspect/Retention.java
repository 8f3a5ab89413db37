package dev.gharial.runtime.inspect;

import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.runtime.inspect.NamedRoots.Tier;
import java.util.ArrayDeque;
import java.util.function.LongPredicate;

/** Says why an object is alive: the shortest path to it from a root, as text. */
public final class Retention {
  /** How many steps are printed at each end of a long path. */
  private static final int END_STEPS = 20;

  private static final int NOT_FOUND = -1;

  private final NamedRoots roots;
  private final Edges edges;
  private final Trail trail;
  private final long target;
  private int scanned;

  /** The target's index in the trail. */
  private int found = NOT_FOUND;

  private Retention(HeapView heap, long target, LongPredicate isIgnored, Trail trail) {
    roots = new NamedRoots(heap, isIgnored);
    edges = new Edges(new KeyIndex(heap.weaks()), target, isIgnored);
    this.trail = trail;
    this.target = target;
  }

  /**
   * Searches a heap whose mutators are stopped and whose collector is held. It writes nothing
   * there.
   *
   * @param isIgnored picks the slots that hold the object only so that the question can be asked
   */
  public static String explain(HeapView heap, long ref, LongPredicate isIgnored) {
    long target = Refs.address(ref);
    try (Trail trail = new Trail()) {
      Retention search = new Retention(heap, target, isIgnored, trail);
      for (Tier tier : Tier.values()) {
        if (search.reachesTarget(tier)) {
          return search.path(tier);
        }
      }
    }
    return "unreachable: no root leads to "
        + Labels.object(target)
        + (SnapshotCursors.isStatic(target) ? ", but a static object is never freed" : "");
  }

  /** Goes on, breadth first, from one more tier of roots. The trail is the queue. */
  private boolean reachesTarget(Tier tier) {
    roots.forEach(tier, (ref, name) -> meet(ref, Trail.NO_PARENT));
    Edges.Visitor visitor = (ref, words, slot) -> meet(ref, scanned);
    for (; found == NOT_FOUND && scanned < trail.size(); scanned++) {
      edges.forEach(trail.address(scanned), tier.keepsWeakPointers, visitor);
    }
    return found != NOT_FOUND;
  }

  private void meet(long ref, int parent) {
    long address = Refs.address(ref);
    if (found == NOT_FOUND && ref != Refs.NULL && trail.add(address, parent) && address == target) {
      found = trail.size() - 1;
    }
  }

  private String path(Tier tier) {
    int steps = 0;
    for (int at = found; at != Trail.NO_PARENT; at = trail.parent(at)) {
      steps++;
    }
    ArrayDeque<String> lines = new ArrayDeque<>();
    int at = found;
    for (int step = steps; step > 0; step--) {
      if (step <= END_STEPS || step > steps - END_STEPS) {
        lines.push("  " + edgeTo(at, tier) + ": " + Labels.object(trail.address(at)));
      } else if (step == END_STEPS + 1) {
        lines.push("  ... " + Labels.count(steps - 2L * END_STEPS, "more step"));
      }
      at = trail.parent(at);
    }
    lines.push(tier.verdict + ", in " + Labels.count(steps, "step"));
    return String.join("\n", lines);
  }

  /** The trail holds no names, so the few that are printed are looked up again. */
  private String edgeTo(int index, Tier tier) {
    long address = trail.address(index);
    if (trail.parent(index) != Trail.NO_PARENT) {
      return edges.label(trail.address(trail.parent(index)), address);
    }
    StringBuilder label = new StringBuilder();
    roots.forEach(
        tier,
        (ref, name) -> {
          if (label.isEmpty() && Refs.address(ref) == address) {
            label.append(name.get());
          }
        });
    return label.toString();
  }
}
