package dev.gharial.runtime.copying;

import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.layout.Witness;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import org.jspecify.annotations.Nullable;

/** What one capability owns of the copying collector. */
public final class Workspace {
  public final Nursery nursery;
  public final RememberedSet remembered;
  final Evacuator evacuator;
  final Scavenger scavenger;
  final SlotVisitor scavengeRoots;

  /** Makes a workspace that promotes into {@code segments} if the heap is non-moving. */
  public Workspace(
      Settings settings,
      BlockAllocator blocks,
      Generations generations,
      SegmentAllocator segments) {
    nursery = new Nursery(blocks);
    remembered = new RememberedSet(blocks);

    evacuator =
        new Evacuator(
            generations, segments, generations.oldestLevel(), settings.nonmoving(), blocks);
    scavenger = new Scavenger(evacuator, remembered, settings.get(Flags.EAGER_PROMOTION));
    scavengeRoots = scavenger::scavengeRoots;
  }

  /** Gets ready for a collection of every level up to {@code oldest}. */
  void prepare(
      int oldest, int leastLevel, long staticMark, boolean parallel, @Nullable Witness witness) {
    evacuator.setWitness(witness);
    evacuator.setLeastLevel(leastLevel);
    evacuator.setStaticMark(staticMark);
    evacuator.setParallel(parallel);
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      evacuator.allocator(level).setRange(0, 0);
    }
  }
}
