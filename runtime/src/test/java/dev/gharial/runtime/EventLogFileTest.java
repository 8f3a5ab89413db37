package dev.gharial.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The log's file, and the process that writes it. */
class EventLogFileTest {
  @TempDir Path folder;

  @Test
  void unwritablePathIsReportedBeforeTheHeapOpens() {
    Path log = folder.resolve("absent/run.eventlog");
    assertThatThrownBy(() -> Heap.open("-l", "-ol" + log))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll(log.toString(), "there is no folder");
  }

  @Test
  void unknownClassIsRefusedAndEmptiesNoFile() throws IOException {
    Path log = Files.writeString(folder.resolve("run.eventlog"), "earlier");
    assertThatThrownBy(() -> Heap.open("-lgx", "-ol" + log))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("-lgx", "'x' is no class of events");
    assertThatThrownBy(() -> Heap.open("-lg-", "-ol" + log)).hasMessageContaining("'-' is no");
    assertThat(log).hasContent("earlier");
  }

  @Test
  void logOfAKilledProcessIsReadableUpToItsLastFlush() throws Exception {
    GhcEvents.assumeInstalled();
    Path log = Files.createFile(folder.resolve("killed.eventlog"));
    try (WatchService changes = folder.getFileSystem().newWatchService()) {
      folder.register(changes, StandardWatchEventKinds.ENTRY_MODIFY);
      Process child = start(Waits.class, log);
      try {
        while (!Files.readString(log, ISO_8859_1).contains(Waits.LAST)) {
          WatchKey key = changes.take();
          key.pollEvents();
          key.reset();
        }
      } finally {
        child.destroyForcibly().waitFor();
      }
    }
    assertThat(GhcEvents.show(log))
        .contains("cap 0: finished GC", "marker: " + Waits.LAST)
        .doesNotContain("deleted cap 0");

    // A kill, or a full disk, may also cut a write short.
    byte[] bytes = Files.readAllBytes(log);
    Files.write(log, Arrays.copyOf(bytes, bytes.length - 3));
    assertThat(GhcEvents.show(log)).contains("cap 0: starting GC");
  }

  /** Logs far less than a block, so only the periodic flush can bring it to the file. */
  static final class Waits {
    static final String LAST = "waiting to be killed";

    public static void main(String[] arguments) throws IOException {
      try (HeapFixture f = new HeapFixture("-ol" + arguments[0])) {
        f.mutator.collect();
        f.heap.traceMarker(LAST);
        System.exit(System.in.read());
      }
    }
  }

  @Test
  void loggingAllocatesNothingOnTheJavaHeap() throws Exception {
    Path log = folder.resolve("quiet.eventlog");
    Process child = start(Quiet.class, log);
    try {
      assertThat(child.inputReader().readLine()).isEqualTo("0 bytes");
      assertThat(child.waitFor()).isZero();
      assertThat(Files.size(log)).as("several blocks were filled").isGreaterThan(1 << 20);
    } finally {
      child.destroyForcibly();
    }
  }

  static final class Quiet {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    public static void main(String[] arguments) {
      try (HeapFixture f = HeapFixture.stepped("-A32k -la -ol" + arguments[0])) {
        f.mutator.push(f.list(100));
        javaBytesOfRounds(f, 1000);
        long bytes = javaBytesOfRounds(f, 500);
        System.out.println(bytes + " bytes");
      }
    }

    private static long javaBytesOfRounds(HeapFixture f, int rounds) {
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (int round = 0; round < rounds; round++) {
        for (int i = 0; i < 50; i++) {
          f.heap.traceEvent("größer");
        }
        f.mutator.collect();
      }
      return THREADS.getCurrentThreadAllocatedBytes() - before;
    }
  }

  /** Without escape analysis, which could hide an allocation. */
  private Process start(Class<?> main, Path log) throws IOException {
    return new ProcessBuilder(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xbatch",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                log.toString()))
        .redirectError(folder.resolve("errors").toFile())
        .start();
  }
}
