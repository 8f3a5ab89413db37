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

  /** Makes a checker that follows the cycles of a non-moving collector too. */
  public HeapChecker(HeapParts heap, NonmovingCollector old) {
    this.heap = heap;
    this.old = old;
  }

  /** Checks a heap that only copies, after a collection. */
  public static void checkCopied(HeapParts heap) {
    new BlockCheck(heap.blocks()).run(heap);
    ObjectCheck objects = new ObjectCheck(heap, Spaces.NULL_LEVEL, true);
    objects.run();
    objects.runUntraced();
  }

  /** Checks the heap, and notes what is strongly reachable if a snapshot is about to be taken. */
  public void checkAfterCollection(boolean beforeSnapshot) {
    old.whileHeld(
        () -> {
          ObjectCheck objects = begin(true);
          AddressSet reachable = objects.run();
          if (beforeSnapshot) {
            oldAtSnapshot = new AddressSet();
            reachable.forEach(this::noteIfOld);
          }
          objects.runUntraced();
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
          objects.run();
          AddressSet inUse = objects.runUntraced();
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
    int level = heap.generations().oldestLevel();
    BlockCheck blocks = new BlockCheck(heap.blocks());
    blocks.claimAll(old, level);
    blocks.run(heap);
    return new ObjectCheck(heap, level, nurseriesAreEmpty);
  }
}
