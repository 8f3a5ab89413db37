package dev.gharial.runtime.copying;

import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;

/** Collects the nurseries and the generations up to a level, while the mutators are stopped. */
public final class CopyingCollector {

  private final Generations generations;
  private final Workspace[] workspaces;
  private final Roots roots;
  private final AgingPolicy aging;
  private final long nurseryBytes;

  public CopyingCollector(
      Settings settings, Generations generations, Workspace[] workspaces, Roots roots) {
    this.generations = generations;
    this.workspaces = workspaces;
    this.roots = roots;
    aging = new AgingPolicy(settings.get(Flags.AGING));
    nurseryBytes = settings.get(Flags.NURSERY);
  }

  /**
   * Collects every level up to {@code oldest}. The caller resets the nurseries.
   *
   * @param promoteAll whether to send every survivor to the oldest generation
   * @return the bytes copied
   */
  public long collect(int oldest, boolean promoteAll) {
    for (Workspace workspace : workspaces) {
      prepare(workspace, oldest, promoteAll);
    }
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      generations.condemn(level);
    }
    Workspace worker = workspaces[0];
    // Remembered objects go first, so that eager promotion gets to their referents before a root
    // copies them to a younger level.
    for (Workspace workspace : workspaces) {
      while (worker.scavenger.scavengeRemembered(workspace.pending)) {
        drain(worker.scavenger);
      }
    }
    roots.forEachRoot(worker.scavengeRoots);
    drain(worker.scavenger);
    generations.releaseCondemned();
    return finish(oldest);
  }

  private void prepare(Workspace workspace, int oldest, boolean promoteAll) {
    workspace.remembered.moveTo(workspace.pending);
    int least = Spaces.AGED + (aging.shouldAge() ? 0 : 1);
    workspace.evacuator.setLeastLevel(promoteAll ? generations.oldestLevel() : least);
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      workspace.evacuator.allocator(level).setRange(0, 0);
    }
  }

  private static void drain(Scavenger scavenger) {
    boolean done = false;
    while (!done) {
      done = scavenger.drain(Scavenger.DRAIN_BUDGET);
    }
  }

  private long finish(int oldest) {
    long copied = 0;
    long survivedAging = 0;
    for (Workspace workspace : workspaces) {
      for (int level = Spaces.NURSERY; level <= generations.oldestLevel(); level++) {
        Generations.recordCursor(workspace.evacuator.allocator(level));
      }
      copied += workspace.evacuator.takeCopiedBytes();
      survivedAging += workspace.evacuator.takeRecopiedBytes();
    }
    // In a collection of older generations, their survivors would drown those of aging.
    aging.record(
        oldest == Spaces.AGED ? survivedAging : 0,
        generations.chunks(Spaces.AGED).bytes(),
        nurseryBytes);
    return copied;
  }
}
