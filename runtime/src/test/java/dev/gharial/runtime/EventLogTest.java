package dev.gharial.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.kernels.memory.Pages;
import dev.gharial.runtime.telemetry.Observer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code ghc-events} finds in a log. */
class EventLogTest {
  private static final String BUSY =
      """
      work n = sum (force (map (\\x -> x * 2) [1..n]))
      main = do
        traceMarkerIO "begin"
        kept <- newIORef (force [1..20000])
        a <- spawn (\\_ -> mapM_ (\\i -> writeIORef kept (force [1..i * 2000])) [1..10])
        b <- spawn (\\_ -> work 30000)
        takeMVar a
        takeMVar b
        performGC ()
        print (length (readIORef kept))
      """;

  @TempDir Path folder;
  private Path log;

  @BeforeEach
  void needsTheTool() {
    GhcEvents.assumeInstalled();
    log = folder.resolve("test.eventlog");
  }

  private Heap open(String flags) {
    return MachineFixture.open("-ol" + log + " " + flags);
  }

  private List<String> eventsOf(String flags, String program, String... printed)
      throws IOException, InterruptedException {
    try (Heap heap = open(flags)) {
      MachineFixture.assertPrints(heap, program, printed);
    }
    return GhcEvents.show(log);
  }

  private static long count(List<String> events, String part) {
    return events.stream().filter(event -> event.contains(part)).count();
  }

  @Test
  void nonmovingRunOnTwoCapabilitiesShowsEveryCollectionAndPhase() throws Exception {
    Path summary = folder.resolve("summary");
    Heap heap = open("-l -N2 --nonmoving-gc -A64k -O0 -s" + summary);
    try (heap) {
      MachineFixture.assertPrints(heap, BUSY, "20000");
    }
    List<String> events = GhcEvents.show(log);
    Statistics statistics = heap.statistics();

    assertThat(statistics.majorCollections()).isGreaterThan(1);
    for (int generation = 0; generation < 2; generation++) {
      long collections = count(events, "generation " + generation + ",");
      assertThat(summary)
          .content()
          .containsPattern("Gen +" + generation + " +" + collections + " colls");
    }
    assertThat(List.of("GC stats", "cap 0: starting GC", "cap 1: starting GC", "1: finished GC"))
        .allSatisfy(
            part -> assertThat(count(events, part)).isEqualTo(statistics.minorCollections()));
    assertThat(List.of("live data", "sweep began", "sweep ended"))
        .allSatisfy(
            part -> assertThat(count(events, part)).isEqualTo(statistics.majorCollections()));
    assertThat(List.of("mark began", "mark ended", "synchronization ended", "set flushed"))
        .allSatisfy(
            part ->
                assertThat(count(events, part))
                    .isGreaterThanOrEqualTo(statistics.majorCollections()));
    assertThat(events)
        .containsSubsequence(
            "created cap 1",
            "capset 0: RTS version \"Gharial rts_thr_l\"",
            "cap 0: live data in heap capset 0: " + statistics.liveBytes() + " bytes",
            "cap 0: allocated on heap capset 0: "
                + statistics.allocatedBytes()
                + " total bytes till now",
            "deleted cap 1")
        .anyMatch(event -> event.matches("capset 0: args: \\[\"gharial\",\"\\+RTS\",.*\"-N2\".*"))
        .anyMatch(event -> event.contains("generations 2, 0 bytes max heap size, 65536 bytes"))
        .noneMatch(event -> event.contains("nknown"));
    assertThat(GhcEvents.run(log, "validate", "threads")).startsWith("Valid");
    assertThat(GhcEvents.run(log, "validate", "threadrun")).startsWith("Valid");
  }

  @Test
  void copyingCollectionsAddUpToTheStatistics() throws Exception {
    Heap heap = open("--copying-gc -A64k -O0");
    try (heap) {
      MachineFixture.assertPrints(heap, BUSY, "20000");
    }
    List<String> events = GhcEvents.show(log);
    assertThat(count(events, "generation 0,")).isEqualTo(heap.statistics().minorCollections());
    assertThat(count(events, "generation 1,")).isEqualTo(heap.statistics().majorCollections());
    assertThat(
            events.stream()
                .filter(event -> event.contains("GC stats"))
                .mapToLong(event -> Long.parseLong(event.split(", | bytes copied", -1)[1]))
                .sum())
        .isEqualTo(heap.statistics().copiedBytes());
  }

  @Test
  void threadsStopWithTheReasonThatTheyHave() throws Exception {
    String program =
        """
        main = do
          m <- newEmptyMVar ()
          v <- newTVar False
          t <- forkBlocked (\\_ -> takeMVar m)
          labelThread t "taker"
          forkBlocked (\\_ -> atomically (\\_ -> check (readTVar v)))
          forkBlocked (\\_ -> threadDelay 100000000)
          let slow = takeMVar m
          forkBlocked (\\_ -> slow)
          forkBlocked (\\_ -> slow)
          masked <- forkBlocked (\\_ -> uninterruptibleMask_ (\\_ -> takeMVar m))
          forkBlocked (\\_ -> killThread masked)
          performMinorGC ()
          putMVar m 1
          awaitFinished t
          print (traceEvent "done" 1)
        """;
    assertThat(eventsOf("-C1000", program, "1"))
        .containsSubsequence(
            "cap 0: creating thread 2",
            "cap 0: stopping thread 1 (thread yielding)",
            "cap 0: running thread 2",
            "cap 0: stopping thread 2 (blocked on an MVar)",
            "cap 0: thread 2 has label \"taker\"",
            "cap 0: stopping thread 3 (blocked in STM retry)",
            "cap 0: stopping thread 4 (blocked on threadDelay)",
            "cap 0: stopping thread 6 (blocked on black hole owned by thread 5)",
            "cap 0: stopping thread 8 (blocked in throwTo)",
            "cap 0: stopping thread 1 (heap overflow)",
            "cap 0: starting GC",
            "cap 0: finished GC",
            "cap 0: running thread 1",
            "cap 0: waking up thread 2 on cap 0",
            "cap 0: stopping thread 2 (thread finished)",
            "cap 0: done",
            "cap 0: stopping thread 1 (thread finished)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-l", "-lf"})
  void sparksAreCountedAndShownOneByOneOnRequest(String flag) throws Exception {
    String program =
        """
        main = do
          n <- churn 3
          m <- newEmptyMVar ()
          let { ran = do { putMVar m (); n }; fizzles = churn (n + 1); waits = churn (n + 2) }
          spark# fizzles
          print fizzles
          spark# ran
          takeMVar m
          spark# n
          spark# (churn (n + 3))
          spark# waits
          performMinorGC ()
          print (ran + fizzles + waits)
        """;
    List<String> events = eventsOf("-C1000 " + flag, program, "4", "12");
    assertThat(events)
        .contains(
            "cap 0: creating spark thread 2",
            "cap 0: spark stats: 4 created, 1 converted, 1 remaining"
                + " (0 overflowed, 1 dud, 1 GC'd, 1 fizzled)");
    assertThat(count(events, "spark created")).isEqualTo(flag.equals("-lf") ? 4 : 0);
    assertThat(count(events, "running a local spark")).isEqualTo(flag.equals("-lf") ? 1 : 0);
  }

  @Test
  void sparksThatAreInterruptedAndStolenPassValidation() throws Exception {
    String program =
"""
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
split n = if n < 10 then fib n else let { a = split (n - 1); b = split (n - 2) } in par a (pseq b (a + b))
main = do { m <- newEmptyMVar (); spark# (putMVar m (force (split 20))); print (takeMVar m) }
""";
    assertThat(eventsOf("-lf -N2 -A64k", program, "6765"))
        .anyMatch(event -> event.contains("creating spark thread"));
    assertThat(GhcEvents.run(log, "validate", "sparks")).startsWith("Valid");
  }

  @Test
  void censusAndMarksCountAKnownHeap() throws Exception {
    try (HeapFixture f = new HeapFixture("-ln -ol" + log)) {
      f.mutator.push(f.list(5000));
      f.mutator.push(f.box(1));
      f.mutator.collect();
      f.mutator.collect();
    }
    List<String> events = GhcEvents.show(log);
    // A segment holds 1,365 links of 24 bytes.
    assertThat(events.subList(events.lastIndexOf("concurrent mark began"), events.size()))
        .containsSubsequence(
            "concurrent mark ended: marked 5001 objects",
            "concurrent sweep ended",
            "nonmoving heap census 16: 1 active segments, 0 filled segments, 1 live blocks",
            "nonmoving heap census 32: 1 active segments, 3 filled segments, 5000 live blocks",
            "nonmoving heap census 4096: 0 active segments, 0 filled segments, 0 live blocks");
  }

  @Test
  void exactCensusHasAnEventForEachCellSize() throws Exception {
    try (HeapFixture f = new HeapFixture("-ln --eventlog-census=exact -ol" + log)) {
      f.mutator.push(f.list(5000));
      f.mutator.collect();
      f.mutator.collect();
    }
    // An older ghc-events misreads the fields of this form, so the bytes are checked instead.
    ByteBuffer declared = ByteBuffer.allocate(4).putShort((short) 207).putShort((short) 14);
    ByteBuffer links =
        ByteBuffer.allocate(14).putShort((short) 24).putInt(1).putInt(3).putInt(5000);
    assertThat(Files.readString(log, ISO_8859_1))
        .contains("etb\0" + new String(declared.array(), ISO_8859_1))
        .contains(new String(links.array(), ISO_8859_1));
    assertThat(GhcEvents.show(log)).contains("deleted cap 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void figuresOfACollectionLieBetweenAllItsStartsAndAllItsEnds(String collector) throws Exception {
    String order =
        eventsOf("-N2 -A64k " + collector, BUSY, "20000").stream()
            .flatMap(
                event ->
                    Stream.of("starting GC", "all caps stopped", "GC stats", "finished GC")
                        .filter(event::contains))
            .collect(Collectors.joining(";", "", ";"));
    String collection =
        "starting GC;starting GC;all caps stopped;GC stats;finished GC;finished GC;";
    assertThat(order).startsWith(collection);
    assertThat(order.replace(collection, "")).isEmpty();
  }

  @Test
  void blocksInUseAndMemoryGivenBackAreLogged() throws Exception {
    assumeTrue(Pages.canGiveBack());
    CountDownLatch returned = new CountDownLatch(1);
    try (Heap heap = open("-lt -A64k");
        Mutator m = heap.attach()) {
      int buffer = m.push(m.newBytes(32 << 20, (byte) 0));
      m.collect();
      heap.storage.observers.add(
          new Observer() {
            @Override
            public void memoryReturned(long heldBytes, long totalReturnedBytes) {
              if (totalReturnedBytes >= 16 << 20) {
                returned.countDown();
              }
            }
          });
      m.setRoot(buffer, Mutator.NULL);
      m.collect();
      assertThat(returned.await(30, TimeUnit.SECONDS)).isTrue();
    }
    List<String> events = GhcEvents.show(log);
    assertThat(count(events, "blocks size")).isEqualTo(count(events, "GC stats"));
    assertThat(events)
        .anyMatch(event -> event.matches("cap 0: blocks size of heap capset 0: 3\\d{7} bytes"))
        .anyMatch(event -> event.matches("cap 0: memory returned .*returned\\([1-9]\\d*\\)"));
  }

  @Test
  void classesThatAreOffLeaveNothing() throws Exception {
    assertThat(eventsOf("-l-au -A64k", BUSY, "20000"))
        .filteredOn(event -> event.startsWith("cap ") || event.contains("concurrent"))
        .containsExactly("cap 0: marker: begin");
    assertThat(eventsOf("-l-u-s -A64k", BUSY, "20000"))
        .contains("cap 0: starting GC")
        .noneMatch(event -> event.contains("marker") || event.contains("thread 1"));
  }

  @Test
  void textOfAnyKindAndLengthStaysReadable() throws Exception {
    Heap heap = open("-l");
    try (heap) {
      heap.traceMarker("aé€😀");
      heap.traceEvent("half " + (char) 0xd800 + " a pair");
      heap.traceMarker("");
      heap.traceEvent("a" + "€".repeat(30_000));
    }
    heap.traceEvent("too late");
    assertThat(GhcEvents.show(log))
        .containsSequence(
            "marker: aé€😀",
            "half " + (char) 0xfffd + " a pair",
            "marker: ",
            "a" + "€".repeat(21_844))
        .doesNotContain("too late");
  }
}
