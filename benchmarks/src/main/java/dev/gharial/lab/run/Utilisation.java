package dev.gharial.lab.run;

import java.util.Arrays;
import java.util.List;

/** The minimum mutator utilisation of one run. Overlapping pauses count once. */
public final class Utilisation {
  private final long runUs;
  private final long[] startsUs;
  private final long[] endsUs;

  /** The time spent in the stops before each. */
  private final long[] earlierUs;

  private int stops;

  /** Whatever part of a pause lies outside the run's {@code runUs} microseconds is left out. */
  public Utilisation(Timeline timeline, long runUs) {
    if (timeline.omitted() > 0) {
      throw new IllegalArgumentException(
          "utilisation needs every pause, and " + timeline.omitted() + " were not kept");
    }
    List<Timeline.Pause> pauses = timeline.pauses();
    this.runUs = runUs;
    startsUs = new long[pauses.size()];
    endsUs = new long[pauses.size()];
    earlierUs = new long[pauses.size()];
    long totalUs = 0;
    long previousEndUs = 0;
    for (Timeline.Pause pause : pauses) {
      long startUs = Math.max(pause.startUs(), previousEndUs);
      long endUs = Math.min(pause.startUs() + pause.lengthUs(), runUs);
      if (startUs < endUs) {
        startsUs[stops] = startUs;
        endsUs[stops] = endUs;
        earlierUs[stops] = totalUs;
        stops++;
        totalUs += endUs - startUs;
        previousEndUs = endUs;
      }
    }
  }

  /**
   * The least share, from 0 to 1, that the mutator had of any window of this length in the run.
   *
   * <p>A window that starts inside a pause loses no paused time by sliding back to that pause's
   * start. One that starts between pauses loses none by sliding on to the next pause, or until it
   * meets the end of the run. So only those places need trying.
   */
  public double minimum(long windowUs) {
    if (windowUs < 1 || windowUs > runUs) {
      throw new IllegalArgumentException(
          "a window of " + windowUs + " us does not fit a run of " + runUs + " us");
    }
    long worstUs = 0;
    for (int i = 0; i < stops; i++) {
      long fromUs = Math.min(startsUs[i], runUs - windowUs);
      worstUs = Math.max(worstUs, pausedBefore(fromUs + windowUs) - pausedBefore(fromUs));
    }
    return (double) (windowUs - worstUs) / windowUs;
  }

  private long pausedBefore(long timeUs) {
    int found = Arrays.binarySearch(startsUs, 0, stops, timeUs);
    int last = found >= 0 ? found : -found - 2;
    return last < 0 ? 0 : earlierUs[last] + Math.min(timeUs, endsUs[last]) - startsUs[last];
  }
}
