package dev.gharial.runtime.eventlog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class BlockWriterTest {
  private static final String MESSAGE = "<" + "x".repeat(1000) + ">";

  /** More than all the blocks hold. */
  private static final int MESSAGES = 20_000;

  private final ByteArrayOutputStream written = new ByteArrayOutputStream();
  private final List<String> complaints = new CopyOnWriteArrayList<>();

  private interface Obstacle {
    void meet() throws IOException;
  }

  /** A file that takes the header, and then meets an obstacle at each write. */
  private OutputStream file(Obstacle obstacle) {
    return new FilterOutputStream(written) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        if (written.size() > 0) {
          obstacle.meet();
        }
        written.write(bytes, offset, length);
      }
    };
  }

  private BlockWriter writer(Obstacle obstacle, long flushNanos) throws IOException {
    return new BlockWriter(
        file(obstacle), EventType.declared(false), 1, flushNanos, complaints::add);
  }

  private static void flood(BlockWriter writer) {
    for (int i = 0; i < MESSAGES; i++) {
      writer.lane(0).post(EventType.USER_MESSAGE, MESSAGE);
    }
  }

  @Test
  void stalledDiskHoldsNobodyUpAndEveryLossIsCounted() throws IOException {
    Semaphore writes = new Semaphore(0);
    try (BlockWriter writer = writer(writes::acquireUninterruptibly, 0)) {
      flood(writer);
      writes.release(Integer.MAX_VALUE);
    }
    String log = written.toString(ISO_8859_1);
    long lost = MESSAGES - Pattern.compile(MESSAGE).matcher(log).results().count();
    assertThat(lost).isBetween(1L, MESSAGES / 4L);
    assertThat(complaints).singleElement().asString().startsWith(lost + " events were dropped");
    assertThat(log.contains(complaints.getFirst())).as("the log says so too").isTrue();
  }

  @Test
  void blockThatIsNotFullIsWrittenAfterTheInterval() throws Exception {
    Semaphore writes = new Semaphore(0);
    try (BlockWriter writer = writer(writes::release, 1)) {
      writer.lane(0).post(EventType.USER_MESSAGE, MESSAGE);
      assertThat(writes.tryAcquire(30, TimeUnit.SECONDS)).isTrue();
    }
  }

  @Test
  void fullDiskIsReportedOnceAndThrowsAtNobody() throws IOException {
    Obstacle full =
        () -> {
          throw new IOException("No space left on device");
        };
    try (BlockWriter writer = writer(full, 0)) {
      flood(writer);
    }
    assertThat(complaints).singleElement().asString().endsWith("No space left on device");
  }
}
