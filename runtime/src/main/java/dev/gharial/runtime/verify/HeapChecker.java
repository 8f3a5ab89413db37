package dev.gharial.runtime.verify;

import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Roots;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.options.Settings;
import java.util.function.LongPredicate;

/** Checks a whole heap while its mutators are stopped, and throws at the first fault. */
public final class HeapChecker {
  private final Settings settings;
  private final BlockAllocator blocks;
  private final Generations generations;
  private final Workspace[] workspaces;
  private final NonmovingCollector old;
  private final Roots roots;
  private AddressSet oldAtSnapshot = new AddressSet();

  public HeapChecker(
      Settings settings,
      BlockAllocator blocks,
      Generations generations,
      Workspace[] workspaces,
      NonmovingCollector old,
      Roots roots) {
    this.settings = settings;
    this.blocks = blocks;
    this.generations = generations;
    this.workspaces = workspaces;
    this.old = old;
    this.roots = roots;
  }

  /** Checks the heap, and notes what is reachable if a snapshot is about to be taken. */
  public void checkAfterCollection(boolean beforeSnapshot) {
    old.whileHeld(
        () -> {
          AddressSet reachable = check(true);
          if (beforeSnapshot) {
            oldAtSnapshot = new AddressSet();
            reachable.forEach(this::noteIfOld);
          }
        });
  }

  private void noteIfOld(long address) {
    if (Spaces.level(address) == generations.oldestLevel()) {
      oldAtSnapshot.add(address);
    }
  }

  /** Checks the heap, the snapshot invariant, and that the sweep will free nothing reachable. */
  public void checkAfterMarking() {
    old.whileHeld(
        () -> {
          require(oldAtSnapshot, old::isMarked, "an object reachable at the snapshot is unmarked");
          require(check(false), old::survives, "a reachable object is about to be swept");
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

  private AddressSet check(boolean nurseriesAreEmpty) {
    new BlockCheck(blocks).run(generations, workspaces, old);
    return new ObjectCheck(settings, blocks, generations.oldestLevel(), nurseriesAreEmpty)
        .run(roots, workspaces);
  }
}
