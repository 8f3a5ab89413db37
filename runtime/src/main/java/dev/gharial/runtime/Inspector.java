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
   * <p>Each object has a number, its name, its own size and its place. {@code #2 again} stands for
   * an object that was shown above, and {@code ...} for what was left out. Threads, stacks and
   * closures show only their pointers.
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
   *
   * <p>The text begins with the first of these verdicts that applies:
   *
   * <ul>
   *   <li>{@code reachable}: from a root slot, a handle, a stable pointer, a thread that can run or
   *       is asleep, a finalizer or an exception that is due, or a weak pointer with a static key.
   *   <li>{@code unreachable, but kept for a thread}: one that is blocked for ever, and that a
   *       collection will wake with an exception.
   *   <li>{@code unreachable, but kept for a finalizer}: from the environment of a weak pointer
   *       whose key is unreachable.
   *   <li>{@code unreachable, but kept until a major collection}: from a CAF that no root leads to.
   *   <li>{@code unreachable}. The object may still outlast a minor collection, a cycle that began
   *       earlier, or any collection while it shares a block of pinned arrays.
   * </ul>
   *
   * <p>A step may also go from a key to its weak pointer or to that one's value or environment,
   * between a compact region and its objects, and from code through reference tables to a CAF.
   * Frames are counted from the newest of their stack chunk. A path of more than 40 steps shows its
   * first 20 and its last 20.
   *
   * <p>The search visits every object that is nearer to a root than this one. Outside {@code -M} it
   * borrows 8 bytes for each and 1/64 of the heap that they lie in, and it takes about 24 bytes of
   * Java heap for each weak pointer.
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
