package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.MachineFixture.EachMachine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** {@code describe#} and {@code whyAlive#}. */
class InspectProgramTest {
  private static final String HIDDEN =
      """
      hidden keep = do { ref <- newIORef 0; keep ref; mkWeakNoFinalizer# ref ref }
      ask weak = case deRefWeak weak of { Just x -> putStrLn (whyAlive# x) }
      """;

  @EachMachine
  void argumentOfTheQuestionIsNoAnswer(String flags) {
    assertThat(output(flags, "main = do { ref <- newIORef 0; putStrLn (whyAlive# ref) }\n"))
        .startsWith("unreachable: no root leads to Variable");
  }

  @EachMachine
  void pathGoesThroughTheFrameOfABlockedThread(String flags) {
    String program =
        """
        main = do
          gate <- newEmptyMVar ()
          held <- newStablePtr gate
          weak <- hidden (\\ref -> forkBlocked (\\_ -> do { takeMVar gate; readIORef ref }))
          ask weak
        """;
    assertThat(output(flags, HIDDEN + program))
        .containsSubsequence(
            "reachable",
            "stable pointer 1: MVar",
            "first waiter: ",
            "thread: Thread 2",
            "stack: Stack")
        .containsPattern("frame \\d+, word \\d+: Variable");
  }

  @EachMachine
  void runningAndSleepingThreadsAreRoots(String flags) {
    String program =
        """
        main = do
          mine <- newIORef 0
          putStrLn (whyAlive# mine)
          weak <- hidden (\\ref -> forkBlocked (\\_ -> do { threadDelay 600000000; readIORef ref }))
          ask weak
          readIORef mine
        """;
    assertThat(output(flags, HIDDEN + program))
        .containsSubsequence(
            "a running thread: Thread 1", "Variable", "a sleeping thread: Thread 2", "Variable");
  }

  @Test
  void runnableAndAbandonedThreadsAreTold() {
    String program =
        """
        abandoned ref = do { gate <- newEmptyMVar (); forkBlocked (\\_ -> do { takeMVar gate; readIORef ref }) }
        main = do
          first <- hidden (\\ref -> forkIO (\\_ -> readIORef ref))
          ask first
          second <- hidden abandoned
          ask second
        """;
    assertThat(output(MachineFixture.STEPPED, HIDDEN + program))
        .containsSubsequence(
            "the run queue: Thread 2",
            "free variable 0: Variable",
            "unreachable, but kept for a thread",
            "a thread that is blocked for ever: Thread 3");
  }

  @EachMachine
  void cafIsReachedThroughTheReferenceTableOfAFrame(String flags) {
    String program =
        """
        table = newIORef 0
        main = do
          readIORef table
          putStrLn (whyAlive# table)
          readIORef table
        """;
    assertThat(output(flags, program))
        .containsSubsequence("reference table: ", "Caf", "value: Variable");
  }

  @EachMachine
  void machineObjectsArePrintedWithoutBeingEvaluated(String flags) {
    String program =
        """
        say x = putStrLn (describe# x)
        main = do
          let x = error "evaluated"
          say (Just x)
          gate <- newEmptyMVar ()
          variable <- newTVar 1
          let stuck = 1 + takeMVar gate
          first <- forkBlocked (\\_ -> stuck)
          second <- forkBlocked (\\_ -> stuck)
          say stuck
          third <- forkBlocked (\\_ -> atomically (\\_ -> do { readTVar variable; retry () }))
          say third
          killThread second
          killThread first
          awaitFinished first
          say stuck
          partial <- const gate
          say partial
          say variable
        """;
    assertThat(output(flags, program))
        .containsSubsequence(
            "#1 Just",
            "indirectee: NULL",
            "#1 Blackhole",
            "owner: #2 BlockingQueue",
            "Thread 4",
            "stack: ",
            "(atomically)",
            "#1 FrozenStack",
            "frame 0",
            "#1 PartialApplication",
            "argument 0: ",
            "#1 TVar");
  }

  @Test
  void exampleOfTheManualPrintsWhatThePageSays() throws IOException {
    String page = Files.readString(Path.of("../docs/observing.md")).replace("\r\n", "\n");
    Matcher example =
        Pattern.compile("(?s)```haskell\n(.*?)```\n\n```text\n(.*?)```").matcher(page);
    assertThat(example.find()).isTrue();
    assertThat(output("-A4m", example.group(1))).isEqualTo(example.group(2));
  }

  private static String output(String flags, String source) {
    StringBuilder out = new StringBuilder();
    try (Heap heap = MachineFixture.openChecked(flags)) {
      MachineFixture.compile(source).run(heap, out, out);
    }
    return out.toString();
  }
}
