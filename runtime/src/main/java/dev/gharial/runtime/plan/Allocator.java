package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.policy.Pretenuring;

/**
 * The slow path of every allocation at a safepoint: it throttles, collects when that is due, and
 * takes the blocks. Any method that takes a capability may move objects, so the caller keeps its
 * references in roots.
 */
public final class Allocator {
  /** Where memory outside the nursery comes from. */
  private enum Place {
    YOUNG_BLOCKS,
    OLD_BLOCKS,
    CELL,
    PINNED,
    REGION
  }

  private final Plan plan;
  private final Room room;
  private final BlockAllocator blocks;
  private final Pretenuring pretenuring;
  private final AllocationThrottle throttle;
  private final RegionChunks regions;
  private final Health health;

  /** The capabilities whose nurseries others may go on in, under {@code -n}. */
  private final Capability[] lenders;

  public Allocator(Plan plan, RegionChunks regions, Health health, Capability[] lenders) {
    this.plan = plan;
    this.regions = regions;
    this.health = health;
    this.lenders = lenders;
    room = plan.room;
    blocks = plan.blocks;
    pretenuring = plan.pretenuring();
    throttle = new AllocationThrottle(plan);
  }

  public HugeArrays hugeArrays(Capability capability) {
    return new HugeArrays(plan, this, capability);
  }

  /** Allocates what the nursery's current chunk cannot hold. */
  public long allocate(Capability capability, long bytes) {
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      return allocate(capability, Place.YOUNG_BLOCKS, bytes, 0);
    }
    refill(capability);
    return capability.nursery.range().take(bytes);
  }

  /** Gives the nursery a whole chunk to allocate from. */
  public void refill(Capability capability) {
    capability.stack.beforeLongPath();
    throttle.keepPace(capability, Geometry.SEGMENT_BYTES);
    plan.poll(capability);
    while (!(blocks.isLacking() || blocks.isClaimed()
        ? advanceInTurn(capability)
        : advance(capability))) {
      plan.safepoints.collectMinor(capability);
    }
  }

  private boolean advanceInTurn(Capability capability) {
    plan.queue.enter(capability);
    try {
      if (!room.has(0)) {
        plan.makeRoom(capability, 0);
      }
      return advance(capability);
    } finally {
      plan.queue.leave();
    }
  }

  private boolean advance(Capability capability) {
    boolean advanced = capability.nursery.advance();
    for (int i = 0; i < lenders.length && !advanced; i++) {
      advanced = capability.nursery.advanceInto(lenders[i].nursery);
    }
    return advanced;
  }

  /** Allocates a large object in the oldest generation. */
  public long allocateOld(Capability capability, long bytes) {
    return allocate(capability, Place.OLD_BLOCKS, bytes, 0);
  }

  /** Whether a byte array of this size should go to {@link #allocateInPlace} for now. */
  public boolean pretenures(long bytes) {
    return pretenuring.takes(bytes);
  }

  /**
   * Allocates memory for an object with no pointers, which no minor collection will move, nor any
   * other if it is pinned.
   */
  public long allocateInPlace(Capability capability, long bytes, boolean pinned) {
    Place small = pinned ? Place.PINNED : Place.CELL;
    return allocate(
        capability, bytes > Geometry.MAX_SMALL_BYTES ? Place.YOUNG_BLOCKS : small, bytes, 0);
  }

  /** Allocates memory in a compact region, which a root holds. */
  public long allocateInRegion(Capability capability, long region, long bytes) {
    return allocate(capability, Place.REGION, bytes, region);
  }

  /** A number that changes whenever objects may have moved. */
  public long collections() {
    return plan.log.count;
  }

  private long allocate(Capability capability, Place place, long bytes, long region) {
    if (bytes > blocks.limitBytes()) {
      throw plan.exhaustion.afterCollecting(bytes);
    }
    admit(capability, bytes, place == Place.CELL || place == Place.PINNED);
    long address;
    try {
      address = take(capability, place, bytes, region);
    } catch (OutOfBlocksException e) {
      address = takeInTurn(capability, place, bytes, region);
    }
    capability.outsideBytes += bytes;
    return address;
  }

  /**
   * Keeps pace with the collector, and collects if blocks have used up {@code -AL}, or small
   * objects outside the nursery have come to its size.
   */
  private void admit(Capability capability, long bytes, boolean isSmall) {
    capability.stack.beforeLongPath();
    plan.safepoints.requireRunning(capability);
    if (capability.startsOutsideChunk(bytes)) {
      throttle.keepPace(capability, Math.max(bytes, Geometry.SEGMENT_BYTES));
    }
    plan.poll(capability);
    if (isSmall
        ? capability.smallOutsideBytes >= room.nurseries.eachBytes()
        : room.isLargeAllowanceSpent()) {
      plan.safepoints.collectMinor(capability);
    }
    capability.smallOutsideBytes += isSmall ? bytes : 0;
  }

  private long take(Capability capability, Place place, long bytes, long region) {
    return switch (place) {
      case YOUNG_BLOCKS -> plan.generations.allocateLarge(bytes, Spaces.NURSERY);
      case OLD_BLOCKS -> plan.generations.allocateLarge(bytes, plan.top);
      case CELL, PINNED -> plan.allocateSmallInPlace(capability, bytes, place == Place.PINNED);
      case REGION -> regions.allocate(region, bytes);
    };
  }

  private long takeInTurn(Capability capability, Place place, long bytes, long region) {
    plan.queue.enter(capability);
    try {
      while (true) {
        try {
          return take(capability, place, bytes, region);
        } catch (OutOfBlocksException e) {
          if (e.refusedBytes() == 0) {
            throw health.exhausted(e);
          }
          plan.makeRoom(capability, e.refusedBytes());
        }
      }
    } finally {
      plan.queue.leave();
    }
  }

  /** Hears that an array has shrunk. No object moves. */
  public void afterShrinking(long array) {
    plan.shrunk.add(array);
  }

  /** Hears of foreign memory that finalizers will free, or if negative, have. No object moves. */
  public void countForeign(long bytes) {
    plan.foreign.add(bytes);
    blocks.count(Math.max(bytes, 0));
  }

  /** Called before this much foreign memory is counted. */
  public void admitForeign(Capability capability, long bytes) {
    capability.stack.beforeLongPath();
    throttle.keepPaceWithForeign(capability, bytes);
    admit(capability, 0, false);
  }
}
