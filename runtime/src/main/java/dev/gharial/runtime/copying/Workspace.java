package dev.gharial.runtime.copying;

import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.CensusVisitor;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.Slack;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.threads.StackGuard;
import org.jspecify.annotations.Nullable;

/** What one capability owns of the copying collector. */
public final class Workspace {
  public final Nursery nursery;
  public final RememberedSet remembered;
  public final Scavenger scavenger;
  public final Evacuator evacuator;
  final SlotVisitor scavengeRoots;

  /** How many chunks the remembered set has taken since the heap came to lack room. */
  private int chunksOwed;

  private StackGuard stack = new StackGuard();

  /**
   * A remembered set may take a few chunks in any case, which sees the runtime's own writes through
   * to a safepoint. Only a long run of a program's writes is refused.
   */
  private final class RememberedChunks implements ChunkSource {
    private static final int MOST_OWED = 8;

    private final BlockAllocator blocks;

    RememberedChunks(BlockAllocator blocks) {
      this.blocks = blocks;
    }

    @Override
    public long takeChunk() {
      stack.beforeBarrierPath();
      if (!blocks.isLacking()) {
        chunksOwed = 0;
        return blocks.takeChunk();
      }
      remembered.allow(0);
      return ++chunksOwed > MOST_OWED ? blocks.takeChunkBetweenSafepoints() : blocks.takeChunk();
    }

    @Override
    public void giveChunk(long chunk) {
      blocks.giveChunk(chunk);
    }
  }

  public Workspace(Settings settings, BlockAllocator blocks, Generations generations) {
    nursery = new Nursery(blocks, settings.get(Flags.NURSERY_RUN));
    remembered = new RememberedSet(new RememberedChunks(blocks));
    remembered.onHeavy(nursery::suspend);

    evacuator = new Evacuator(generations, generations.oldestLevel(), blocks);
    scavenger =
        settings
            .get(Flags.COPY_LOOP)
            .newScavenger(evacuator, remembered, settings.get(Flags.EAGER_PROMOTION));
    scavenger.limitStack(
        Math.max(Slack.COPY_STACKS.chunks(blocks, settings.get(Flags.COPY_THREADS)), 4));
    scavengeRoots = scavenger::scavengeRoots;
  }

  /** Sets the guard of the mutator that owns this. The heap is not open yet. */
  public void guardWith(StackGuard guard) {
    stack = guard;
  }

  /** Lets the remembered set gain this much weight, after which allocation takes its slow path. */
  public void allowRemembered(long weight) {
    remembered.allow(weight);
    chunksOwed = 0;
  }

  public boolean remembersTooMuch() {
    return remembered.isHeavy();
  }

  /** Gets ready for a collection of every level up to {@code oldest}. */
  void prepare(
      int oldest,
      int leastLevel,
      long staticMark,
      boolean parallel,
      @Nullable CensusVisitor censusVisitor) {
    evacuator.setCensusVisitor(censusVisitor);
    evacuator.setLeastLevel(leastLevel);
    evacuator.setStaticMark(staticMark);
    evacuator.setParallel(parallel);
    for (int level = Spaces.NURSERY; level <= oldest; level++) {
      evacuator.allocator(level).setRange(0, 0);
    }
  }
}
