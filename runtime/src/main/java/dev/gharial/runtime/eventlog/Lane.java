package dev.gharial.runtime.eventlog;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The block of events that one capability is filling.
 *
 * <p>Any thread may write to it. Whoever calls {@link #begin} holds this object's lock until the
 * payload is complete, so a block holds only whole events. Readers sort them by time.
 */
final class Lane {
  /** The capability of events that belong to none. */
  static final int NO_CAPABILITY = 0xffff;

  private static final int MOST_PAYLOAD_BYTES = 0xffff;
  private static final int PREFIX_BYTES = Short.BYTES + Long.BYTES;
  private static final int MOST_FIXED_BYTES = 64;

  /** The lane of a log that is off. */
  static final Lane NOWHERE = new Lane(null, NO_CAPABILITY, 0);

  private final @Nullable BlockWriter writer;
  private final long originNanos;
  private final short capability;

  /** Takes the payload of an event that there is no block for. */
  private final ByteBuffer discarded = ByteBuffer.allocate(MOST_FIXED_BYTES);

  private @Nullable ByteBuffer block;

  Lane(@Nullable BlockWriter writer, int capability, long originNanos) {
    this.originNanos = originNanos;
    this.writer = writer;
    this.capability = (short) capability;
  }

  /** Starts an event of a fixed size, and returns where its payload goes. */
  ByteBuffer begin(EventType type) {
    return begin(type, System.nanoTime());
  }

  /** As {@link #begin(EventType)}, for an event at an earlier {@link System#nanoTime}. */
  ByteBuffer begin(EventType type, long nanos) {
    ByteBuffer out = start(type, type.payloadBytes, nanos);
    return out == null ? discarded.clear() : out;
  }

  /**
   * As {@link #begin(EventType, long)}, for a variable size. Returns null if the event is dropped.
   */
  @Nullable ByteBuffer beginVariable(EventType type, int payloadBytes, long nanos) {
    ByteBuffer out = start(type, Short.BYTES + payloadBytes, nanos);
    return out == null ? null : out.putShort((short) payloadBytes);
  }

  /** A {@link System#nanoTime} as a time of the log. */
  long timeOf(long nanos) {
    return nanos - originNanos;
  }

  synchronized void post(EventType type, String text) {
    int bytes = Utf8.length(text, MOST_PAYLOAD_BYTES);
    ByteBuffer out = beginVariable(type, bytes, System.nanoTime());
    if (out != null) {
      Utf8.put(out, text, bytes);
    }
  }

  /** Writes a text about a thread or a capability set. */
  synchronized void post(EventType type, int subject, String text) {
    int bytes = Utf8.length(text, MOST_PAYLOAD_BYTES - Integer.BYTES);
    ByteBuffer out = beginVariable(type, Integer.BYTES + bytes, System.nanoTime());
    if (out != null) {
      Utf8.put(out.putInt(subject), text, bytes);
    }
  }

  private @Nullable ByteBuffer start(EventType type, int payloadBytes, long nanos) {
    ByteBuffer out = block;
    if (out == null || out.remaining() < PREFIX_BYTES + payloadBytes) {
      out = nextBlock(nanos);
    }
    return out == null ? null : out.putShort(type.number).putLong(timeOf(nanos));
  }

  private @Nullable ByteBuffer nextBlock(long nanos) {
    flush();
    ByteBuffer fresh = writer == null ? null : writer.takeEmpty();
    if (fresh != null) {
      fresh.putShort(EventType.BLOCK_MARKER.number).putLong(timeOf(nanos));
      // The block's size and the time of its end are filled in by flush.
      fresh.putInt(0).putLong(0).putShort(capability);
    }
    block = fresh;
    return fresh;
  }

  /** Hands the block, if there is one, to the writer. */
  synchronized void flush() {
    ByteBuffer full = block;
    if (full != null && writer != null) {
      block = null;
      full.putInt(PREFIX_BYTES, full.position());
      full.putLong(PREFIX_BYTES + Integer.BYTES, timeOf(System.nanoTime()));
      writer.submit(full);
    }
  }
}
