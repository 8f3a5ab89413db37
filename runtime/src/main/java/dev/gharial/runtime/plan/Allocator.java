package dev.gharial.runtime.plan;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.runtime.blocks.OutOfBlocksException;
import dev.gharial.runtime.blocks.RegionChunks;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Health;
import dev.gharial.runtime.policy.Pretenuring;

/**
 * The slow path of every allocation. Any method that takes a capability may move objects, so the
 * caller keeps its references in roots.
 */
public final class Allocator {
  private final Plan plan;
  private final Room room;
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
    pretenuring = plan.pretenuring();
    throttle = new AllocationThrottle(plan);
  }

  public HugeArrays hugeArrays(Capability capability) {
    return new HugeArrays(plan, this, capability);
  }

  /** Allocates what the nursery's current chunk cannot hold. */
  public long allocate(Capability capability, long bytes) {
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      throttle.keepPace(capability, bytes);
      return allocateLarge(capability, bytes, Spaces.NURSERY);
    }
    refill(capability);
    return capability.nursery.range().take(bytes);
  }

  /** Gives the nursery a whole chunk to allocate from. */
  public void refill(Capability capability) {
    throttle.keepPace(capability, Geometry.SEGMENT_BYTES);
    plan.poll(capability);
    while (room.isFull() || !(capability.nursery.advance() || borrow(capability))) {
      plan.makeRoom(capability, 0);
    }
  }

  private boolean borrow(Capability capability) {
    for (Capability lender : lenders) {
      if (capability.nursery.advanceInto(lender.nursery)) {
        return true;
      }
    }
    return false;
  }

  /** Allocates a large object in the oldest generation. */
  public long allocateOld(Capability capability, long bytes) {
    return allocateLarge(capability, bytes, plan.top);
  }

  private long allocateLarge(Capability capability, long bytes, int level) {
    reserve(capability, bytes);
    try {
      return plan.generations.allocateLarge(bytes, level, false);
    } catch (OutOfBlocksException e) {
      throw health.exhausted(e);
    }
  }

  /** Whether a byte array of this size should go to {@link #allocateInPlace} for now. */
  public boolean pretenures(long bytes) {
    return pretenuring.takes(bytes);
  }

  /** Allocates memory for an object with no pointers, which no minor collection will move. */
  public long allocateInPlace(Capability capability, long bytes) {
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      return allocateLarge(capability, bytes, Spaces.NURSERY);
    }
    if (capability.startsOutsideChunk(bytes)) {
      plan.paging.wakeIfDue();
      throttle.keepPace(capability, Geometry.SEGMENT_BYTES);
    }
    reserve(capability, bytes);
    try {
      return plan.allocateSmallInPlace(capability, bytes);
    } catch (OutOfBlocksException e) {
      throw health.exhausted(e);
    }
  }

  /** Takes bytes that were {@link #reserve}d, in a compact region. No object moves. */
  public long allocateInRegion(long region, long bytes) {
    try {
      return regions.allocate(region, bytes);
    } catch (OutOfBlocksException e) {
      throw health.exhausted(e);
    }
  }

  /**
   * Accounts for bytes that are about to be allocated outside the nursery. A collection comes first
   * if large objects have used up {@code -AL}, or small ones a nursery's worth, or if the heap has
   * no room.
   *
   * @return whether there was a collection
   */
  public boolean reserve(Capability capability, long bytes) {
    plan.safepoints.requireRunning(capability);
    long collections = plan.log.count;
    plan.poll(capability);
    if (bytes > Geometry.MAX_SMALL_BYTES) {
      reserveLarge(capability, bytes);
    } else {
      if (capability.smallOutsideBytes >= room.nurseries.eachBytes() || room.isFull()) {
        plan.makeRoom(capability, 0);
      }
      capability.smallOutsideBytes += bytes;
    }
    capability.outsideBytes += bytes;
    return plan.log.count != collections;
  }

  private void reserveLarge(Capability capability, long bytes) {
    if (room.isLargeAllowanceSpent() || !room.has(bytes)) {
      room.awaitedBytes.addAndGet(bytes);
      try {
        plan.makeRoom(capability, bytes);
      } finally {
        room.awaitedBytes.addAndGet(-bytes);
      }
    }
    room.addLarge(bytes);
  }
}
