package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.GroupList;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.World;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.policy.Pretenuring;
import dev.gharial.runtime.telemetry.Observer;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.telemetry.Residency;
import dev.gharial.runtime.tracing.Relocations;
import dev.gharial.runtime.tracing.Tracers;
import dev.gharial.runtime.verify.HeapChecker;
import dev.gharial.runtime.verify.HeapParts;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Copies every generation, with the mutators stopped. */
final class CopyingPlan extends Plan {
  private final RegionChunks regions;
  private final Observer observer;
  private final @Nullable HeapParts checked;
  private final Pretenuring pretenuring = new Pretenuring(false);
  private final Residency residency = new Residency();
  private final LongFunction<@Nullable GroupList> listOf =
      array -> generations.large(Spaces.level(array));
  private volatile double nanosPerByte = 1;
  private long majorEndNanos = System.nanoTime();

  CopyingPlan(Parts parts) {
    super(parts, new Room.Needs(/* copiesAgain= */ true, /* mayDouble= */ false, 0));
    regions = parts.regions();
    observer = parts.observers();
    checked = parts.settings().get(Flags.SANITY) ? parts.toCheck() : null;
  }

  @Override
  Pause serve(int requests) {
    boolean all = (requests & World.COLLECT_ALL) != 0;
    Pause kind = all || (requests & World.COLLECT) != 0 ? collect(all) : Pause.MINOR;
    if ((requests & World.ACT) != 0) {
      safepoints.runActions(Runnable::run);
    }
    return kind;
  }

  private Pause collect(boolean all) {
    boolean counts = beginCollection();
    int oldest = all || counts ? top : levelToCopy();
    if (oldest == top) {
      major(all, counts);
    } else {
      minor(oldest);
    }
    return log.record.kind;
  }

  private void minor(int oldest) {
    log.begin(Pause.MINOR, oldest, copier.threadsFor(oldest));
    copier.collect(oldest, false, log.record);
    shrunk.trim(listOf);
    renewNurseries(false);
    endCollection(generations.bytesUpTo(top) + regions.heldBytes());
  }

  private void major(boolean promoteAll, boolean counts) {
    if (counts) {
      census.beginCensus(true);
    }
    log.begin(Pause.MAJOR, top, copier.threadsFor(top));
    long grownBytes =
        oldBytes() + (top == Spaces.AGED ? room.filledBytes() : 0) - residency.liveBytes;
    generations.beginMajorCollection();
    foreign.beforeMajor(residency.liveBytes);
    copier.collect(top, promoteAll, log.record);
    shrunk.trim(listOf);
    measureResidency();
    resize(grownBytes);
    renewNurseries(true);
    census.endCensus();
    endCollection(residency.liveBytes);
    observer.majorEnded(residency);
  }

  private long oldBytes() {
    return generations.bytes(top) + regions.heldBytes();
  }

  private int levelToCopy() {
    long goal = sizing.goalBytes(residency.liveBytes);
    return top == Spaces.AGED || oldBytes() > goal || isForeignMajorDue()
        ? top
        : oldestLevelOver(goal, top - 1);
  }

  private void measureResidency() {
    residency.copiedBytes = log.record.copiedBytes;
    residency.largeBytes = generations.bytesUpTo(top) - generations.copyableBytes();
    residency.compactBytes = regions.heldBytes();
    residency.liveBytes = residency.copiedBytes + residency.largeBytes + residency.compactBytes;
    residency.slopBytes = generations.copyableBytes() - residency.copiedBytes;
  }

  private void resize(long grownBytes) {
    long start = log.record.startNanos;
    long now = System.nanoTime();
    sizing.afterMajor(residency.liveBytes, now - start, grownBytes, start - majorEndNanos);
    majorEndNanos = now;
    nanosPerByte = (double) (now - start) / (double) Math.max(residency.copiedBytes, 1 << 20);
    if (top == Spaces.AGED) {
      // Each collection copies everything, so only a nursery in proportion keeps the cost linear.
      room.growNurseries(sizing.headroomBytes(residency.liveBytes));
    }
  }

  private void renewNurseries(boolean afterMajor) {
    room.afterCollection(
        log.record.copiedBytes, sizing.goalBytes(residency.liveBytes), levelToCopy());
    room.resetNurseries(false, afterMajor);
    if (checked != null) {
      HeapChecker.checkCopied(checked);
    }
  }

  @Override
  Pause collectEverything(Capability capability) {
    safepoints.stop(capability, World.COLLECT_ALL);
    return Pause.MAJOR;
  }

  @Override
  Pause reclaim(Capability capability, long extraBytes) {
    return collectEverything(capability);
  }

  @Override
  long allocateSmallInPlace(Capability capability, long bytes, boolean pinned) {
    if (!capability.pinnedBlock.fits(bytes)) {
      long block = generations.allocateLarge(Geometry.BLOCK_BYTES, Spaces.NURSERY);
      capability.pinnedBlock.setRange(block, block + Geometry.BLOCK_BYTES);
    }
    return capability.pinnedBlock.take(bytes);
  }

  @Override
  long pinnedBytes() {
    return generations.pinnedBlockBytes();
  }

  @Override
  long expectedStopNanos() {
    return (long) (nanosPerByte * (double) generations.copyableBytes());
  }

  @Override
  int longestYoungArray() {
    return Integer.MAX_VALUE;
  }

  @Override
  Pretenuring pretenuring() {
    return pretenuring;
  }

  @Override
  public ConcurrentCycles cycles() {
    return ConcurrentCycles.NONE;
  }

  @Override
  public Tracers tracers() {
    return new Tracers(top, copier.tracing(), copier.tracing(), Relocations.NONE);
  }
}
