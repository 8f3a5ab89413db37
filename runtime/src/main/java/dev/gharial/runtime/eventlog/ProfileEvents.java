package dev.gharial.runtime.eventlog;

import dev.gharial.runtime.options.ReportFlags;
import dev.gharial.runtime.options.ReportFlags.Bands;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.profile.CensusTime;
import dev.gharial.runtime.profile.SampleSink;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * The events of a heap profile. A sample is dated at its census, except that a biography's is known
 * only at the end, and carries that time in a field.
 */
final class ProfileEvents implements SampleSink {
  /** A log holds one profile, with this number. */
  private static final byte PROFILE = 0;

  /** The format has this many texts that restrict a profile. All are empty. */
  private static final int FILTERS = 7;

  private static final int MOST_NAME_BYTES = 1000;
  private static final char REPLACEMENT = 0xfffd;

  private final Lane lane;
  private final Bands kind;
  private final String program;

  /** The rest is guarded by the lane's lock. */
  private final ByteBuffer payload = ByteBuffer.allocate(3 * MOST_NAME_BYTES);

  private final Map<String, Integer> centres = new HashMap<>();
  private int lastCentre;
  private long samples;

  private ProfileEvents(Lane lane, Bands kind, String program) {
    this.lane = lane;
    this.kind = kind;
    this.program = program;
  }

  /** Announces the profile that the settings ask for. */
  static ProfileEvents begin(Lane lane, Settings settings, String program) {
    ProfileEvents events = new ProfileEvents(lane, settings.get(ReportFlags.HEAP_PROFILE), program);
    long intervalNanos = Math.round(settings.get(ReportFlags.CENSUS_INTERVAL) * 1e9);
    synchronized (lane) {
      events.payload.put(PROFILE).putLong(intervalNanos).putInt(codeOf(events.kind));
      events.payload.put(new byte[FILTERS]);
      events.post(EventType.PROFILE_BEGIN, System.nanoTime());
    }
    return events;
  }

  private static int codeOf(Bands kind) {
    return switch (kind) {
      case COST_CENTRE -> 1;
      case BIOGRAPHY -> 6;
      case CLOSURE_TYPE, NONE -> 7;
    };
  }

  @Override
  public void sample(CensusTime time, Map<String, Long> bands) {
    long nanos = kind == Bands.BIOGRAPHY ? System.nanoTime() : time.nanos();
    synchronized (lane) {
      if (kind == Bands.BIOGRAPHY) {
        lane.begin(EventType.BIOGRAPHY_SAMPLE_BEGIN, nanos)
            .putLong(samples)
            .putLong(lane.timeOf(time.nanos()));
      } else {
        lane.begin(EventType.SAMPLE_BEGIN, nanos).putLong(samples);
      }
      bands.forEach((name, bytes) -> postBand(name, bytes, nanos));
      lane.begin(EventType.SAMPLE_END, nanos).putLong(samples++);
    }
  }

  private void postBand(String name, long bytes, long nanos) {
    if (kind == Bands.COST_CENTRE) {
      Integer known = centres.get(name);
      int centre = known == null ? define(name, nanos) : known;
      byte stackDepth = 1;
      payload.put(PROFILE).putLong(bytes).put(stackDepth).putInt(centre);
      post(EventType.COST_CENTRE_BAND, nanos);
    } else {
      payload.put(PROFILE).putLong(bytes);
      putText(name);
      post(EventType.NAMED_BAND, nanos);
    }
  }

  /** Numbers a cost centre. If that event is dropped, the next sample numbers it again. */
  private int define(String name, long nanos) {
    int centre = ++lastCentre;
    payload.putInt(centre);
    putText(name);
    putText(program);
    putText("<no location>");
    byte flags = 0;
    payload.put(flags);
    if (post(EventType.COST_CENTRE, nanos)) {
      centres.put(name, centre);
    }
    return centre;
  }

  /** A text ends at a null character, so it may hold none. */
  private void putText(String text) {
    String safe = text.replace('\0', REPLACEMENT);
    Utf8.put(payload, safe, Utf8.length(safe, MOST_NAME_BYTES));
    payload.put((byte) 0);
  }

  /** Empties the payload into an event, and returns whether the log had room for it. */
  private boolean post(EventType type, long nanos) {
    ByteBuffer out = lane.beginVariable(type, payload.position(), nanos);
    if (out != null) {
      out.put(payload.flip());
    }
    payload.clear();
    return out != null;
  }
}
