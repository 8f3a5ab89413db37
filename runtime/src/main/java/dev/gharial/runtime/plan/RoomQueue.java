package dev.gharial.runtime.plan;

import dev.gharial.runtime.blocks.BlockAllocator;
import dev.gharial.runtime.mutator.Capability;
import dev.gharial.runtime.mutator.Safepoints;
import dev.gharial.runtime.telemetry.Pause;
import dev.gharial.runtime.threads.Waiting;

/**
 * The mutators that lack room, in the order in which they came. Only the first collects for it, and
 * nobody else is given any meanwhile. So what its collections free is its own, and if that is too
 * little, the heap is full.
 */
final class RoomQueue {
  private final Safepoints safepoints;
  private final BlockAllocator blocks;
  private final Room room;

  private long nextTicket;
  private long serving;

  RoomQueue(Safepoints safepoints, BlockAllocator blocks, Room room) {
    this.safepoints = safepoints;
    this.blocks = blocks;
    this.room = room;
  }

  /** Waits until the caller is the first. It must {@link #leave} unless this throws. */
  void enter(Capability capability) {
    if (enterIfEmpty()) {
      return;
    }
    long start = safepoints.beginPause();
    safepoints.suspend(capability);
    awaitTurn();
    try {
      safepoints.resume(capability);
      safepoints.report(Pause.WAIT, start);
      safepoints.requireRunning(capability);
    } catch (RuntimeException | Error e) {
      leave();
      throw e;
    }
  }

  private synchronized boolean enterIfEmpty() {
    boolean empty = nextTicket == serving;
    nextTicket += empty ? 1 : 0;
    return empty;
  }

  private synchronized void awaitTurn() {
    long ticket = nextTicket++;
    boolean interrupted = false;
    while (serving != ticket) {
      interrupted |= Waiting.await(this);
    }
    Waiting.restore(interrupted);
  }

  /** Keeps all room for the first in the queue, which needs a group of this size, or 0. */
  void claim(long groupBytes) {
    room.awaitedBytes = groupBytes;
    blocks.setClaimant(Thread.currentThread());
  }

  void leave() {
    room.awaitedBytes = 0;
    blocks.setClaimant(null);
    synchronized (this) {
      serving++;
      notifyAll();
    }
  }
}
