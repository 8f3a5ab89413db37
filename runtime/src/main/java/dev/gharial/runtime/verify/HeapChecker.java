package dev.gharial.runtime.verify;

import dev.gharial.kernels.layout.SnapshotCursors;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.StaticMarks;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import java.util.function.LongPredicate;

/** Checks a whole heap while its mutators are stopped, and throws at the first fault. */
public final class HeapChecker {
  private final HeapParts heap;
  private final NonmovingCollector old;
  private AddressSet oldAtSnapshot = new AddressSet();

  public HeapChecker(HeapParts heap) {
    this.heap = heap;
    old = heap.old();
  }

  /** Checks the heap, and notes what is strongly reachable if a snapshot is about to be taken. */
  public void checkAfterCollection(boolean beforeSnapshot) {
    old.whileHeld(
        () -> {
          ObjectCheck objects = begin(true);
          AddressSet reachable = objects.run(heap.roots(), heap.workspaces());
          if (beforeSnapshot) {
            oldAtSnapshot = new AddressSet();
            reachable.forEach(this::noteIfOld);
          }
          objects.runUntraced(heap.participants());
        });
  }

  private void noteIfOld(long address) {
    boolean inert = SnapshotCursors.isStatic(address) && StaticMarks.isInert(address);
    if (Spaces.level(address) == heap.generations().oldestLevel() && !inert) {
      oldAtSnapshot.add(address);
    }
  }

  /** Checks the heap, the snapshot invariant, and that the sweep will free nothing still in use. */
  public void checkAfterMarking() {
    old.whileHeld(
        () -> {
          require(oldAtSnapshot, old::isMarked, "an object reachable at the snapshot is unmarked");
          ObjectCheck objects = begin(false);
          objects.run(heap.roots(), heap.workspaces());
          AddressSet inUse = objects.runUntraced(heap.participants());
          require(inUse, old::survives, "a reachable object is about to be swept");
        });
  }

  private static void require(AddressSet objects, LongPredicate test, String fault) {
    objects.forEach(
        address -> {
          if (!test.test(address)) {
            throw new CheckFailedException(fault, address);
          }
        });
  }

  private ObjectCheck begin(boolean nurseriesAreEmpty) {
    new BlockCheck(heap.blocks()).run(heap);
    return new ObjectCheck(
        heap.settings(), heap.blocks(), heap.generations().oldestLevel(), nurseriesAreEmpty);
  }
}
