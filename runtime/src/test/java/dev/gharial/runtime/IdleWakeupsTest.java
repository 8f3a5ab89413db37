package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringWriter;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** While a program sleeps, its heap's threads do too. */
class IdleWakeupsTest {
  /** The deadlock check takes one collection. Polling would take thousands of waits. */
  private static final int MOST_WAITS = 100;

  private static final StgProgram SLEEPER =
      StgProgram.compile("sleeper", "main = do { print 1; threadDelay 1000000; print 2 }");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void sleepingProgramWakesRarelyWithEveryReportOn(String collector) {
    Set<Thread> earlier = Thread.getAllStackTraces().keySet();
    Thread first = Thread.currentThread();
    LongSupplier waits =
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.equals(first) || !earlier.contains(thread))
                .map(thread -> ManagementFactory.getThreadMXBean().getThreadInfo(thread.threadId()))
                .mapToLong(info -> info == null ? 0 : info.getWaitedCount())
                .sum();
    List<Long> counts = new ArrayList<>();
    Writer out =
        new StringWriter() {
          @Override
          public void write(String text) {
            counts.add(waits.getAsLong());
          }
        };
    String stem = folder.resolve("heap").toString();
    try (Heap heap =
        Heap.open(collector, "--warm-up=off", "-l", "-hT", "-po" + stem, "-S" + stem)) {
      SLEEPER.run(heap, out, out);
    }
    assertThat(counts).hasSize(2);
    assertThat(counts.getLast() - counts.getFirst()).isLessThan(MOST_WAITS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void idleCollectionWakesTheWorkersForWhatItFinds(String collector) {
    String text =
        """
        main = do
          me <- myThreadId ()
          forkIO (\\_ -> catch (\\_ -> do { m <- newEmptyMVar (); takeMVar m }) (throwTo me))
          catch (\\_ -> threadDelay 30000000) print
        """;
    StringBuilder out = new StringBuilder();
    try (Heap heap = Heap.open(collector, "--warm-up=off", "-N2", "-I0.01")) {
      StgProgram.compile("blocked", text).run(heap, out, out);
    }
    assertThat(out).hasToString("BlockedIndefinitelyOnMVar\n");
  }
}
