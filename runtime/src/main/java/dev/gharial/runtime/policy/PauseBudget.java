package dev.gharial.runtime.policy;

import dev.gharial.kernels.layout.Geometry;

/**
 * Turns a pause target into amounts of work: a nursery, dirty cards, and a step of compaction.
 *
 * <p>A minor collection's work is the bytes that it copies, plus a weight for each entry of the
 * remembered sets. The time per unit of work is a running average, so that one pause lengthened by
 * the scheduler does not halve the nursery. It rises faster than it falls, since a marker that
 * starts up slows every copy. The work per byte of nursery follows each rise at once.
 *
 * <p>The target is spent as follows. The estimates begin pessimistic, so the first nursery is
 * small.
 *
 * <ul>
 *   <li>The nursery is small enough to collect in 45% of the target at the measured survival rate,
 *       and in 90% if all of it survives.
 *   <li>The remembered sets may gain what 45% of the target can scan. Without a target, they may
 *       gain an entry for each 16 bytes of nursery.
 *   <li>A final synchronisation may mark for 45% of the target at 100 ns an object, up to {@code
 *       --sync-budget}.
 *   <li>A step of compaction takes half of a minor pause, or about 0.5 ms without a target.
 *   <li>A wait for the collector or the pager lasts a quarter of the target, and 0.5 ms at most.
 * </ul>
 */
public final class PauseBudget implements StepSizes {
  /** The share of the target that a pause is planned to take. The rest absorbs noise. */
  private static final double PLANNED = 0.45;

  /** The share that it may take if the whole nursery survives unannounced. */
  private static final double WORST = 0.9;

  /** A remembered card or object costs about as much as copying this many bytes. */
  private static final int BYTES_PER_ENTRY = 96;

  /** Small objects cost at least this, however cheaply the big ones before them were copied. */
  private static final double LEAST_NANOS_PER_BYTE = 0.4;

  private static final double FIRST_NANOS_PER_BYTE = 3;
  private static final double FIRST_NANOS_PER_UNIT = 200;
  private static final double NANOS_PER_MARK = 100;

  /** Stands for a collection's fixed costs, and keeps one that copies nothing from saying much. */
  private static final double FIXED_BYTES = 32 << 10;

  private static final double NEW_WEIGHT = 0.2;
  private static final double RISING_WEIGHT = 0.4;
  private static final double FALLING_WEIGHT = 0.1;
  private static final double DECAY = 0.9;

  /** One pause counts as at most this many times what was expected. */
  private static final double OUTLIER = 2;

  /** What compaction and waits are cut to when there is no target. */
  private static final long USUAL_NANOS = 2_000_000;

  private static final int STEP_ENTRIES = 16_384;

  private final boolean enabled;
  private final double targetNanos;
  private double nanosPerByte = FIRST_NANOS_PER_BYTE;
  private double workPerByte = 1;
  private double nanosPerUnit = FIRST_NANOS_PER_UNIT;
  private long agedBytes;

  public PauseBudget(long targetNanos) {
    enabled = targetNanos > 0;
    this.targetNanos = (double) (enabled ? targetNanos : USUAL_NANOS);
  }

  public boolean isEnabled() {
    return enabled;
  }

  /** Learns from a minor collection of nurseries that held {@code filledBytes}. */
  public void afterCollection(
      long nanos, long copiedBytes, long entries, long filledBytes, long newAgedBytes) {
    double work = workOf(copiedBytes, entries);
    double rate = Math.min((double) nanos / work, OUTLIER * nanosPerByte);
    nanosPerByte += (rate > nanosPerByte ? RISING_WEIGHT : FALLING_WEIGHT) * (rate - nanosPerByte);
    workPerByte = Math.max(work / ((double) filledBytes + FIXED_BYTES), DECAY * workPerByte);
    agedBytes = newAgedBytes;
  }

  private static double workOf(long copiedBytes, long entries) {
    return FIXED_BYTES + (double) (copiedBytes + BYTES_PER_ENTRY * entries);
  }

  /** Learns from one that also took a step of compaction, whose copying is not told apart. */
  public void afterCompacting(long nanos, long units, long filledBytes, long newAgedBytes) {
    double young = Math.min(nanosPerByte * workPerByte * (double) filledBytes, (double) nanos / 2);
    double rate =
        Math.min(((double) nanos - young) / (double) Math.max(units, 1), OUTLIER * nanosPerUnit);
    nanosPerUnit += NEW_WEIGHT * (rate - nanosPerUnit);
    agedBytes = newAgedBytes;
  }

  /** The most that all nurseries together should hold. Compaction takes half of a pause. */
  public long nurseryBytes(boolean compacting) {
    if (!enabled) {
      return Long.MAX_VALUE;
    }
    double planned = PLANNED * targetNanos / (nanosPerByte * workPerByte);
    double worst = WORST * targetNanos / Math.max(nanosPerByte, LEAST_NANOS_PER_BYTE);
    // What was aged is copied again, but must not starve the nursery.
    return (long)
        (Math.min(planned, Math.max(worst - (double) agedBytes, worst / 2)) / (compacting ? 2 : 1));
  }

  /** How many entries the remembered sets may gain before a collection is due. */
  public long rememberedEntries(long nurseryBytes) {
    return enabled
        ? (long)
            (PLANNED
                * targetNanos
                / (Math.max(nanosPerByte, LEAST_NANOS_PER_BYTE) * BYTES_PER_ENTRY))
        : nurseryBytes / Geometry.MIN_OBJECT_BYTES;
  }

  @Override
  public int stepEntries() {
    return STEP_ENTRIES;
  }

  @Override
  public long compactionUnits() {
    return Math.max((long) (PLANNED * targetNanos / 2 / nanosPerUnit), 1);
  }

  /** How many entries a final synchronisation may mark, given the flag's limit. */
  public int syncEntries(int most) {
    return enabled ? (int) Math.clamp(PLANNED * targetNanos / NANOS_PER_MARK, 1, most) : most;
  }

  @Override
  public long waitNanos() {
    return (long) (Math.min(targetNanos, USUAL_NANOS) / 4);
  }
}
