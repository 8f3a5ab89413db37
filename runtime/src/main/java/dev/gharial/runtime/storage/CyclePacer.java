package dev.gharial.runtime.storage;

import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.nonmoving.Phase;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Pacing;
import dev.gharial.runtime.options.Settings;

/**
 * Decides when a non-moving cycle starts, and how hard to brake mutators that outrun it. It is told
 * of each collection, in the pause.
 */
final class CyclePacer {
  /** A cycle is given this many times the room that the last one's rates say it needs. */
  private static final double MARGIN = 1.5;

  /** However fast the program promotes, this share of the growth passes between two cycles. */
  private static final double LEAST_REST = 0.25;

  private static final double NEW_WEIGHT = 0.25;

  /** A cycle may see at least this many nurseries promoted before the mutators are braked. */
  private static final int NURSERIES_PER_CYCLE = 16;

  /** From there, each chunk of nursery costs a wait once half as much again has been promoted. */
  private static final double EVERY_CHUNK = 1.5;

  /**
   * Near the heap's limit, braking begins at this share of the room, and has no bound but the next.
   */
  private static final double ROOM_BEFORE_BRAKING = 0.25;

  private static final double MOST_WAITS_PER_CHUNK = 8;

  private final NonmovingCollector old;
  private final boolean byRates;
  private final double growth;
  private final long minOldBytes;
  private final long slackBytes;

  /** The most that the generation can hold within {@code -M}. */
  private final long capacityBytes;

  private long lastNanos = System.nanoTime();
  private long lastJoinedBytes;
  private double promotedBytes;
  private double elapsedNanos = 1;
  private long bytesAtSnapshot;
  private volatile double braking;

  CyclePacer(Settings settings, NonmovingCollector old, long limitBytes) {
    this.old = old;
    byRates = settings.get(Flags.PACING) == Pacing.RATES;
    growth = settings.get(Flags.GROWTH);
    minOldBytes = settings.get(Flags.MIN_OLD);
    long nurseries = settings.get(Flags.NURSERY) * settings.get(Flags.CAPABILITIES);
    slackBytes = NURSERIES_PER_CYCLE * nurseries;
    capacityBytes = limitBytes - 3 * nurseries;
  }

  /** Whether the next collection should start a cycle, when none is under way. */
  boolean isCycleDue() {
    long live = old.lastingBytes();
    long occupied = old.occupiedBytes();
    double goal = Math.max((double) live * growth, (double) minOldBytes);
    double start = byRates ? earlyStart(live, occupied, goal) : goal;
    long halfWayToLimit = live + (capacityBytes - live) / 2;
    return (double) occupied > Math.min(start, (double) halfWayToLimit) || old.isCompactionDue();
  }

  private double earlyStart(long live, long occupied, double goal) {
    double cycleNanos =
        (double) old.lastCycleNanos() * (double) occupied / (double) Math.max(bytesAtSnapshot, 1);
    double runway = MARGIN * cycleNanos * promotedBytes / elapsedNanos;
    double end = Math.min(goal, (double) capacityBytes);
    return Math.max(
        Math.max(end - runway, (double) live + LEAST_REST * (end - (double) live)),
        (double) minOldBytes);
  }

  /** Called before {@link NonmovingCollector#snapshot}. */
  void beforeSnapshot() {
    bytesAtSnapshot = old.occupiedBytes();
    lastJoinedBytes -= old.bytesSinceSnapshot();
  }

  void afterCollection(long nanos) {
    long joined = old.bytesSinceSnapshot();
    promotedBytes += NEW_WEIGHT * ((double) Math.max(joined - lastJoinedBytes, 0) - promotedBytes);
    elapsedNanos += NEW_WEIGHT * ((double) (nanos - lastNanos) - elapsedNanos);
    lastJoinedBytes = joined;
    lastNanos = nanos;
    // The size at the snapshot would not do: its garbage would let each cycle fall further behind.
    double base = (double) Math.max(old.lastingBytes(), minOldBytes);
    double allowance = Math.max(base * (growth - 1), (double) slackBytes);
    double room = (double) Math.max(capacityBytes - bytesAtSnapshot, 1);
    double outrun = Math.min(((double) joined / allowance - 1) / (EVERY_CHUNK - 1), 1);
    double used = Math.min((double) joined / room, 1);
    double cramped = Math.min(2 * (used - ROOM_BEFORE_BRAKING) / (1 - used), MOST_WAITS_PER_CHUNK);
    braking = old.phase() == Phase.IDLE ? 0 : Math.max(Math.max(outrun, cramped), 0);
  }

  /** How many times a mutator should wait a moment for each chunk of nursery. It is usually 0. */
  double braking() {
    return old.phase() == Phase.IDLE ? 0 : braking;
  }
}
