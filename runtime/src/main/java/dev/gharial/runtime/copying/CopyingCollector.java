package dev.gharial.runtime.copying;

import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;

/** Collects the nurseries and the generations up to a level, while the mutators are stopped. */
public final class CopyingCollector {
  /** Draining in calls of this length keeps the scavenge loop in its normally compiled form. */
  private static final int DRAIN_BUDGET = 256;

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
      boolean more = true;
      while (more) {
        more = scavengeSome(workspace.pending, worker.scavenger);
      }
    }
    roots.forEachRoot(worker.scavengeRoots);
    drain(worker.scavenger);
    generations.releaseCondemned();
    return finish();
  }

  private void prepare(Workspace workspace, int oldest, boolean promoteAll) {
    workspace.pending.takeAll(workspace.remembered.entries);
    int top = generations.oldestLevel();
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      int steps = level == Spaces.NURSERY && !aging.shouldAge() ? 2 : 1;
      workspace.evacuator.setDestination(level, promoteAll ? top : Math.min(level + steps, top));
      workspace.evacuator.allocator(level).setRange(0, 0);
    }
  }

  private static boolean scavengeSome(WordStack pending, Scavenger scavenger) {
    for (int i = 0; i < DRAIN_BUDGET; i++) {
      long entry = pending.pop();
      if (entry == 0) {
        return false;
      }
      scavenger.scavengeRemembered(entry);
      drain(scavenger);
    }
    return true;
  }

  private static void drain(Scavenger scavenger) {
    boolean done = false;
    while (!done) {
      done = scavenger.drain(DRAIN_BUDGET);
    }
  }

  private long finish() {
    long copied = 0;
    long survivedAging = 0;
    for (Workspace workspace : workspaces) {
      for (int level = Spaces.NURSERY; level <= generations.oldestLevel(); level++) {
        Generations.recordCursor(workspace.evacuator.allocator(level));
        long bytes = workspace.evacuator.takeCopiedBytes(level);
        copied += bytes;
        survivedAging += level == Spaces.AGED ? bytes : 0;
      }
    }
    aging.record(survivedAging, generations.chunks(Spaces.AGED).bytes(), nurseryBytes);
    return copied;
  }
}
