package dev.gharial.runtime.wiring;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.copying.Generations;
import dev.gharial.runtime.copying.Workspace;
import dev.gharial.runtime.mutator.Attachments;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Failures;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.mutator.RootPages;
import dev.gharial.runtime.mutator.RootSet;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.mutator.Watchdog;
import dev.gharial.runtime.mutator.World;
import dev.gharial.runtime.nonmoving.UpdateRememberedSet;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.plan.Allocator;
import dev.gharial.runtime.plan.IdleCollector;
import dev.gharial.runtime.plan.Plan;
import dev.gharial.runtime.policy.NurserySizing;
import dev.gharial.runtime.telemetry.Counters;
import dev.gharial.runtime.telemetry.Observers;
import dev.gharial.runtime.tracing.Census;
import dev.gharial.runtime.tracing.WeakProcessors;
import java.util.Arrays;

/** One heap: its parts, put together from the bottom up, opened and closed. */
public final class Storage implements AutoCloseable {
  public final Settings settings;
  public final Health health;
  public final Counters counters;
  public final Observers observers = new Observers();
  public final WeakProcessors processors = new WeakProcessors();
  public final BlockAllocator blocks;
  public final Generations generations;
  public final Capability[] capabilities;
  public final RootSet roots;
  public final Safepoints safepoints;
  public final Attachments attachments;
  public final Watchdog watchdog;
  public final Plan plan;
  public final Allocator allocator;
  public final IdleCollector idle;

  /** Whether finalizers run only while a mutator waits for them, as a replayable run needs. */
  public volatile boolean holdsFinalizers;

  private Runnable beforeClosing = () -> {};

  public Storage(Settings settings, Failures failures, Census census) {
    this.settings = settings;
    health = new Health(failures);
    counters = new Counters(settings.get(Flags.GENERATIONS));
    observers.add(counters);
    blocks = newBlocks(settings, health);
    RegionChunks regions = new RegionChunks(blocks);
    generations = new Generations(blocks, regions, settings.get(Flags.GENERATIONS), census);

    int count = settings.get(Flags.CAPABILITIES);
    RootPages pages = new RootPages(blocks, generations);
    capabilities = new Capability[count + 1];
    for (int i = 0; i < capabilities.length; i++) {
      UpdateRememberedSet updates =
          new UpdateRememberedSet(settings.get(Flags.BITMAP), generations.oldestLevel(), blocks);
      capabilities[i] =
          new Capability(i, new Workspace(settings, blocks, generations), updates, pages);
    }
    roots = new RootSet(pages, capabilities);
    World world = new World();
    NurserySizing nurseries = new NurserySizing(settings.get(Flags.NURSERY), count);
    safepoints = new Safepoints(world, capabilities, health, observers);
    attachments = new Attachments(capabilities, safepoints, health);
    watchdog =
        new Watchdog(
            world, capabilities, attachments, health, settings.get(Flags.SAFEPOINT_TIMEOUT));

    plan =
        Plan.choose(
            new Plan.Parts(
                settings,
                blocks,
                regions,
                generations,
                capabilities,
                nurseries,
                roots,
                processors,
                world,
                safepoints,
                watchdog,
                health,
                observers,
                counters,
                census));
    world.open(plan::whileStopped, () -> watchdog.look(false));
    // The finalizers' capability, which is the last, lends none of its nursery.
    int lenders = settings.get(Flags.NURSERY_RUN) > 0 ? count : 0;
    allocator = new Allocator(plan, regions, health, Arrays.copyOf(capabilities, lenders));
    idle = new IdleCollector(settings, plan, world, health);
  }

  private static BlockAllocator newBlocks(Settings settings, Health health) {
    BlockAllocator blocks = new BlockAllocator(settings.marks(), settings.get(Flags.MAX_HEAP));
    if (settings.get(Flags.POISON)) {
      blocks.enablePoison();
    }
    // Until the heap is open, nobody could close it.
    blocks.onMetadataRefused(
        cause -> {
          blocks.close();
          return health.exhausted(cause);
        });
    return blocks;
  }

  /**
   * Allocates the nurseries and starts the threads. Roots and weak processors are added before
   * this, or by the only running mutator.
   */
  public void open() {
    // A barrier that has set a dirty flag and finds no room for the entry cannot back out, and
    // would lose objects from then on.
    blocks.onMetadataRefused(
        cause -> {
          health.fail(cause);
          return health.explain(cause);
        });
    blocks.onExhausted(plan::exhaustedBetweenSafepoints);
    try {
      plan.open();
    } catch (OutOfBlocksException e) {
      close();
      throw health.exhausted(e);
    }
    idle.open();
  }

  /** Sets what to do on closing, once the mutators are gone and while the heap still works. */
  public void beforeClosing(Runnable action) {
    beforeClosing = action;
  }

  /** Ends the threads and gives back the memory. Mutators of live threads must be closed first. */
  @Override
  public void close() {
    if (!attachments.close()) {
      return;
    }
    try {
      idle.close();
      beforeClosing.run();
    } finally {
      plan.close();
      blocks.close();
    }
  }
}
