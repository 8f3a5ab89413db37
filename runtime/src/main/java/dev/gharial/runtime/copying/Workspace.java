package dev.gharial.runtime.copying;

import dev.gharial.kernels.evacuate.Evacuator;
import dev.gharial.kernels.evacuate.RememberedSet;
import dev.gharial.kernels.evacuate.Scavenger;
import dev.gharial.kernels.layout.CensusVisitor;
import dev.gharial.kernels.layout.SlotVisitor;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.ChunkSource;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import org.jspecify.annotations.Nullable;

/** What one capability owns of the copying collector. */
public final class Workspace {
  public final Nursery nursery;
  public final RememberedSet remembered;
  public final Scavenger scavenger;
  public final Evacuator evacuator;
  final SlotVisitor scavengeRoots;

  /** How many more chunks the remembered set may take before a collection is due. */
  private long chunksLeft = Long.MAX_VALUE;

  /** Counts the remembered set's growth where it costs the write barrier nothing. */
  private final class Metered implements ChunkSource {
    private final ChunkSource source;

    Metered(ChunkSource source) {
      this.source = source;
    }

    @Override
    public long takeChunk() {
      if (--chunksLeft == 0) {
        nursery.suspend();
      }
      return source.takeChunk();
    }

    @Override
    public void giveChunk(long chunk) {
      source.giveChunk(chunk);
    }
  }

  public Workspace(Settings settings, BlockAllocator blocks, Generations generations) {
    nursery = new Nursery(blocks, settings.get(Flags.NURSERY_RUN));
    remembered = new RememberedSet(new Metered(blocks));

    evacuator = new Evacuator(generations, generations.oldestLevel(), blocks);
    scavenger =
        settings
            .get(Flags.COPY_LOOP)
            .newScavenger(evacuator, remembered, settings.get(Flags.EAGER_PROMOTION));
    scavengeRoots = scavenger::scavengeRoots;
  }

  /**
   * Lets the remembered set gain about this many entries, after which allocation takes its slow
   * path.
   */
  public void allowRemembered(long entries) {
    chunksLeft = 1 + Math.max(entries * Memory.WORD_BYTES / ChunkSource.CHUNK_BYTES, 1);
  }

  public boolean remembersTooMuch() {
    return chunksLeft <= 0;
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
