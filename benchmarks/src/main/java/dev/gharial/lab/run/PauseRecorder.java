package dev.gharial.lab.run;

import dev.gharial.runtime.PauseKind;
import dev.gharial.runtime.PauseListener;
import java.util.ArrayList;
import java.util.List;

/** Keeps a histogram of all the pauses, and the first of them one by one, without allocating. */
final class PauseRecorder implements PauseListener {
  static final int CAPACITY = 1 << 16;

  private final Durations durations = new Durations();
  private final Durations stopTheWorld = new Durations();
  private final PauseKind[] kinds = new PauseKind[CAPACITY];
  private final long[] startsNanos = new long[CAPACITY];
  private final long[] lengthsNanos = new long[CAPACITY];
  private int kept;
  private volatile boolean stopped;

  @Override
  public void paused(PauseKind kind, long startNanos, long durationNanos) {
    if (stopped) {
      return;
    }
    durations.record(durationNanos);
    if (kind != PauseKind.WAIT && kind != PauseKind.PAGING) {
      stopTheWorld.record(durationNanos);
    }
    if (kept < CAPACITY) {
      kinds[kept] = kind;
      startsNanos[kept] = startNanos;
      lengthsNanos[kept] = durationNanos;
      kept++;
    }
  }

  /** Passes over all later pauses. */
  void stop() {
    stopped = true;
  }

  Durations durations() {
    return durations;
  }

  /** All but the waits and the paging, which hold up one mutator and may be many and short. */
  Durations stopTheWorld() {
    return stopTheWorld;
  }

  /** The pauses, timed from {@code originNanos}. Lengths are rounded up, so that none is lost. */
  Timeline timeline(long originNanos) {
    List<Timeline.Pause> pauses = new ArrayList<>(kept);
    for (int i = 0; i < kept; i++) {
      pauses.add(
          new Timeline.Pause(
              kinds[i],
              Math.floorDiv(startsNanos[i] - originNanos, 1000),
              Math.ceilDiv(lengthsNanos[i], 1000)));
    }
    return Timeline.of(pauses, durations.count() - kept);
  }
}
