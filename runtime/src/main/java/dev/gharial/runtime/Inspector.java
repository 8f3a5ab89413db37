package dev.gharial.runtime;

import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.inspect.HeapView;
import dev.gharial.runtime.inspect.ObjectPrinter;
import dev.gharial.runtime.inspect.Retention;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.RootStack;

/**
 * A mutator's means to look at the heap. The text is for people, and has no newline at its end.
 * Nothing here asks for a collection, or makes an object live longer.
 */
public final class Inspector {
  private final ReferenceCheck access;
  private final Heap heap;

  Inspector(ReferenceCheck access, Heap heap) {
    this.access = access;
    this.heap = heap;
  }

  /** As {@link #describe(long, int, int)}, to a depth of 4 and a width of 16. */
  public String describe(long ref) {
    return describe(ref, ObjectPrinter.DEPTH, ObjectPrinter.WIDTH);
  }

  /**
   * Prints an object and what it refers to as a tree, of 1,000 lines at most. No object moves.
   *
   * @param depth how many references to follow from the object
   * @param width how many fields, elements or bytes to show of each object
   */
  public String describe(long ref, int depth, int width) {
    return ObjectPrinter.print(heap.weaks, plausible(access.in(ref)), depth, width);
  }

  /**
   * Prints the shortest path from a root to an object, or says that there is none. Every mutator is
   * stopped for the search. It is a safepoint, so another mutator's collection may move objects.
   */
  public String whyAlive(long ref) {
    long raw = plausible(access.object(ref));
    Capability capability = access.changing().capability;
    HeapView view =
        new HeapView(heap.storage.roots, heap.statics, heap.weaks, heap.stablePointers, capability);
    RootStack roots = capability.roots;
    // A collection may come before the search. The search itself passes over this root.
    int held = roots.push(raw);
    long heldSlot = roots.slot(held);
    StringBuilder answer = new StringBuilder();
    try {
      // A stop does not answer the request for a flush, which a cycle may be waiting for.
      heap.storage.plan.poll(capability);
      heap.storage.safepoints.whileStopped(
          capability,
          () -> answer.append(Retention.explain(view, roots.get(held), slot -> slot == heldSlot)));
    } finally {
      roots.truncate(held);
      access.expire();
    }
    return answer.toString();
  }

  /** Catches most wrong references even without {@code --checked}. */
  private static long plausible(long ref) {
    if (ref != Refs.NULL
        && (ref < 0
            || ref >= Memory.BYTES
            || !InfoTables.isValid(Memory.load(Refs.address(ref))))) {
      throw new IllegalArgumentException(ref + " is not a reference, or is stale");
    }
    return ref;
  }
}
