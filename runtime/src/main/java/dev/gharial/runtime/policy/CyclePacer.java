package dev.gharial.runtime.policy;

import dev.gharial.runtime.options.Pacing;

/**
 * Decides when a non-moving cycle starts, and how hard to throttle mutators that outrun it. It is
 * told of each collection, in the pause.
 *
 * <p>With {@code --pacing=growth}, a cycle starts when the generation reaches its goal. With {@code
 * rates} it starts early enough to end there, judging by the last cycle's length and the recent
 * rate of promotion, with half as much again for a margin. A quarter of the headroom always passes
 * first. Under either rule it starts no later than half way from the live size to the heap's limit.
 *
 * <p>A mutator has outrun a cycle once it has promoted both eight nurseries and the headroom since
 * the snapshot. It then waits before some chunks of its nursery, and before every one when it has
 * promoted half as much again. Near the limit, waits begin when a quarter of the room that was left
 * at the snapshot is used, and rise to eight for each chunk.
 */
public final class CyclePacer {
  /** A cycle is given this many times the room that the last one's rates say it needs. */
  private static final double MARGIN = 1.5;

  /** However fast the program promotes, this share of the growth passes between two cycles. */
  private static final double LEAST_REST = 0.25;

  private static final double NEW_WEIGHT = 0.25;

  /** A cycle may see at least this many nurseries promoted before the mutators are throttled. */
  private static final int NURSERIES_PER_CYCLE = 8;

  /** From there, each chunk of nursery costs a wait once half as much again has been promoted. */
  private static final double EVERY_CHUNK = 1.5;

  /**
   * Near the heap's limit, throttling begins at this share of the room, and has no bound but the
   * next.
   */
  private static final double ROOM_BEFORE_THROTTLING = 0.25;

  private static final double MOST_WAITS_PER_CHUNK = 8;

  private final HeapSizing sizing;
  private final boolean byRates;
  private final long slackBytes;

  /** The most that the generation can hold within {@code -M}. */
  private final long capacityBytes;

  private long lastNanos;
  private long lastJoinedBytes;
  private double promotedBytes;
  private double elapsedNanos = 1;
  private long bytesAtSnapshot;
  private volatile double throttling;

  /** Makes a pacer for a heap with nurseries of this much together, and this capacity. */
  public CyclePacer(
      HeapSizing sizing, Pacing pacing, long nurseryBytes, long capacityBytes, long nanos) {
    this.sizing = sizing;
    byRates = pacing == Pacing.RATES;
    slackBytes = NURSERIES_PER_CYCLE * nurseryBytes;
    this.capacityBytes = capacityBytes;
    lastNanos = nanos;
  }

  /** Whether the next collection should start a cycle, when none is under way. */
  public boolean isCycleDue(long live, long occupied, long lastCycleNanos) {
    double goal = (double) sizing.goalBytes(live);
    double start = byRates ? earlyStart(live, occupied, goal, lastCycleNanos) : goal;
    long halfWayToLimit = live + (capacityBytes - live) / 2;
    return (double) occupied > Math.min(start, (double) halfWayToLimit);
  }

  private double earlyStart(long live, long occupied, double goal, long lastCycleNanos) {
    double cycleNanos =
        (double) lastCycleNanos * (double) occupied / (double) Math.max(bytesAtSnapshot, 1);
    double runway = MARGIN * cycleNanos * promotedBytes / elapsedNanos;
    double end = Math.min(goal, (double) capacityBytes);
    return Math.max(
        Math.max(end - runway, (double) live + LEAST_REST * (end - (double) live)),
        (double) sizing.leastBytes());
  }

  /** Hears the generation's size at a snapshot, and how much has joined it since the one before. */
  public void beforeSnapshot(long occupied, long joined) {
    bytesAtSnapshot = occupied;
    lastJoinedBytes -= joined;
  }

  /** Hears how much has joined the generation since the latest snapshot. */
  public void afterCollection(long nanos, long live, long joined) {
    promotedBytes += NEW_WEIGHT * ((double) Math.max(joined - lastJoinedBytes, 0) - promotedBytes);
    elapsedNanos += NEW_WEIGHT * ((double) (nanos - lastNanos) - elapsedNanos);
    lastJoinedBytes = joined;
    lastNanos = nanos;

    // The size at the snapshot would not do: its garbage would let each cycle fall further behind.
    double allowance =
        (double) Math.max(sizing.headroomBytes(Math.max(live, sizing.leastBytes())), slackBytes);
    double room = (double) Math.max(capacityBytes - bytesAtSnapshot, 1);
    double outrun = Math.min(((double) joined / allowance - 1) / (EVERY_CHUNK - 1), 1);
    double used = Math.min((double) joined / room, 1);
    double cramped =
        Math.min(2 * (used - ROOM_BEFORE_THROTTLING) / (1 - used), MOST_WAITS_PER_CHUNK);
    throttling = Math.max(Math.max(outrun, cramped), 0);
  }

  /** How many times a mutator should wait a moment for each chunk of nursery, during a cycle. */
  public double waitsPerChunk() {
    return throttling;
  }
}
