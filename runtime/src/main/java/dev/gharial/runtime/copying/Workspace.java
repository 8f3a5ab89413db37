package dev.gharial.runtime.copying;

import dev.gharial.kernels.alloc.SegmentAllocator;
import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.memory.WordStack;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;

/** What one capability owns of the copying collector. */
public final class Workspace {
  public final Nursery nursery;
  public final RememberedSet remembered;
  final Evacuator evacuator;
  final Scavenger scavenger;
  final SlotVisitor scavengeRoots;

  /** The remembered set as it was when the collection began. */
  final WordStack pending;

  /** Makes a workspace that promotes into {@code segments} if the heap is non-moving. */
  public Workspace(
      Settings settings,
      BlockAllocator blocks,
      Generations generations,
      SegmentAllocator segments) {
    nursery = new Nursery(blocks);
    remembered = new RememberedSet(blocks);
    pending = new WordStack(blocks);
    evacuator =
        new Evacuator(
            generations, segments, generations.oldestLevel(), settings.nonmoving(), blocks);
    scavenger = new Scavenger(evacuator, remembered, settings.get(Flags.EAGER_PROMOTION));
    scavengeRoots = scavenger::scavengeRoots;
  }
}
