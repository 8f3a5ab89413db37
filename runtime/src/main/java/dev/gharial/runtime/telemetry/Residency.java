package dev.gharial.runtime.telemetry;

/** What a major collection found alive. The collector fills the same record each time. */
public final class Residency {
  /** Large, pinned and compact objects included. */
  public long liveBytes;

  public long largeBytes;
  public long compactBytes;

  /** The part of the live bytes that was copied. */
  public long copiedBytes;

  /** The unused ends of the chunks and cells that hold the live objects. */
  public long slopBytes;

  public Residency() {}
}
