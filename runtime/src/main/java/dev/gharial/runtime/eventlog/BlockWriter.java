package dev.gharial.runtime.eventlog;

import dev.gharial.runtime.threads.Waiting;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of one log, and the thread that takes them to the file.
 *
 * <h2>Note: nobody waits for the disk</h2>
 *
 * <p>The thread holds no lock while it writes. If it falls so far behind that no block is empty,
 * events are dropped and counted: a mutator that waited instead would hold up the next pause. A
 * lane's lock is taken before this object's. See {@code BlockWriterTest}.
 */
final class BlockWriter implements AutoCloseable {
  /** Holds the longest event. */
  private static final int BLOCK_BYTES = 128 << 10;

  /** How many blocks may wait for the disk, besides the one that each lane is filling. */
  private static final int BACKLOG_BLOCKS = 128;

  /** Each flush takes a block from every busy lane, so faster ones would use up the backlog. */
  private static final long LEAST_FLUSH_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private static final long NEVER_NANOS = Long.MAX_VALUE / 2;

  private final OutputStream file;
  private final Consumer<String> complaints;
  private final Lane[] lanes;
  private final Thread thread;
  private final long flushNanos;
  private final long origin = System.nanoTime();

  /** Holds the blocks, which would otherwise stay until the JVM's next collection. */
  private final Arena arena = Arena.ofShared();

  /** These five are guarded by this object's lock. */
  private final ArrayDeque<ByteBuffer> empty;

  private final ArrayDeque<ByteBuffer> full;
  private long dropped;

  /** Whether there has been an event since the last flush. If not, the thread sets no timer. */
  private boolean flushDue;

  private boolean released;

  private volatile boolean closed;

  /** These three belong to the thread. */
  private final byte[] staging = new byte[BLOCK_BYTES];

  private boolean failed;

  private long droppedAndLogged;

  /**
   * Writes the header, and starts the thread.
   *
   * @param flushNanos how long an event may wait in a block that is not full; 0 for no limit
   * @param complaints receives a sentence if the log turns out to be incomplete
   */
  BlockWriter(
      OutputStream file,
      Set<EventType> types,
      int capabilities,
      long flushNanos,
      Consumer<String> complaints)
      throws IOException {
    this.flushNanos = flushNanos == 0 ? NEVER_NANOS : Math.max(flushNanos, LEAST_FLUSH_NANOS);
    this.file = file;
    this.complaints = complaints;
    lanes = new Lane[capabilities + 1];
    Arrays.setAll(lanes, i -> new Lane(this, i < capabilities ? i : Lane.NO_CAPABILITY, origin));
    int blocks = BACKLOG_BLOCKS + lanes.length;
    empty = new ArrayDeque<>(blocks);
    full = new ArrayDeque<>(blocks);
    thread = Thread.ofPlatform().name("gharial-event-log").daemon().unstarted(this::run);
    try {
      for (int i = 0; i < blocks; i++) {
        empty.push(arena.allocate(BLOCK_BYTES).asByteBuffer());
      }
      ByteBuffer header = empty.getFirst();
      EventType.putHeader(header, types);
      write(header);
      thread.start();
    } catch (IOException | RuntimeException | Error e) {
      arena.close();
      throw e;
    }
  }

  Lane lane(int capability) {
    return lanes[capability];
  }

  /** The lane of the events that belong to no capability. */
  Lane sharedLane() {
    return lanes[lanes.length - 1];
  }

  private long now() {
    return System.nanoTime() - origin;
  }

  /** Returns an empty block, or null if the caller must drop its event. */
  synchronized @Nullable ByteBuffer takeEmpty() {
    if (released) {
      return null;
    }
    if (!flushDue) {
      flushDue = true;
      LockSupport.unpark(thread);
    }
    if (empty.isEmpty()) {
      dropped++;
    }
    return empty.poll();
  }

  void submit(ByteBuffer block) {
    synchronized (this) {
      full.add(block);
    }
    LockSupport.unpark(thread);
  }

  private void run() {
    long nextFlush = now() + flushNanos;
    while (!closed) {
      if (now() >= nextFlush && takeFlushDue()) {
        nextFlush = now() + flushNanos;
        flushLanes();
      }
      if (!writeOne()) {
        Waiting.forgetInterrupt();
        if (isFlushDue()) {
          LockSupport.parkNanos(this, nextFlush - now());
        } else {
          LockSupport.park(this);
        }
      }
    }
    finish();
  }

  private synchronized boolean isFlushDue() {
    return flushDue || dropped > droppedAndLogged;
  }

  private synchronized boolean takeFlushDue() {
    boolean due = isFlushDue();
    flushDue = false;
    return due;
  }

  private void flushLanes() {
    long lost = droppedWhenThereIsRoom();
    if (lost > droppedAndLogged) {
      sharedLane().post(EventType.LOG_MESSAGE, lossOf(lost - droppedAndLogged));
      droppedAndLogged = lost;
    }
    for (Lane lane : lanes) {
      lane.flush();
    }
  }

  /** The message about a loss must not be lost itself. */
  private synchronized long droppedWhenThereIsRoom() {
    return empty.isEmpty() ? droppedAndLogged : dropped;
  }

  private static String lossOf(long events) {
    return events + " events were dropped, because they came faster than the file took them";
  }

  /** Writes the oldest full block, and returns whether there was one. */
  private boolean writeOne() {
    ByteBuffer block;
    synchronized (this) {
      block = full.poll();
    }
    if (block == null) {
      return false;
    }
    writeUnlessFailed(block);
    synchronized (this) {
      empty.push(block.clear());
    }
    return true;
  }

  private void writeAll() {
    boolean more = true;
    while (more) {
      more = writeOne();
    }
  }

  private void finish() {
    writeAll();
    flushLanes();
    writeAll();
    writeUnlessFailed(ByteBuffer.allocate(Short.BYTES).putShort(EventType.END_OF_DATA));
    try {
      file.close();
    } catch (IOException e) {
      fail(e);
    }
    if (droppedAndLogged > 0 && !failed) {
      complaints.accept(lossOf(droppedAndLogged));
    }
  }

  private void writeUnlessFailed(ByteBuffer bytes) {
    try {
      if (!failed) {
        write(bytes);
      }
    } catch (IOException e) {
      fail(e);
    }
  }

  private void write(ByteBuffer bytes) throws IOException {
    bytes.get(0, staging, 0, bytes.position());
    file.write(staging, 0, bytes.position());
    bytes.clear();
  }

  private void fail(IOException cause) {
    if (!failed) {
      failed = true;
      complaints.accept("it ends early, because of a failed write: " + cause.getMessage());
    }
  }

  /** Writes what is left, closes the file and frees the blocks. Later events go nowhere. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    Waiting.join(thread);
    synchronized (this) {
      if (released) {
        return;
      }
      released = true;
    }
    // A late event may have taken a block. After this no lane has one, or can get one.
    for (Lane lane : lanes) {
      lane.flush();
    }
    arena.close();
  }
}
