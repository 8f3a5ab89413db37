package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.lab.capture.HeapFile;
import dev.gharial.lab.capture.PlainHeap;
import dev.gharial.lab.capture.PlainHeap.Entry;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.process.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Captures {@code Subject.hs}, linked dynamically with threads and statically without. */
class CaptureCommandTest {
  @TempDir static Path programs;
  @TempDir Path folder;

  /** The static program is linked with just what the refusal of it says to add. */
  @BeforeAll
  @Timeout(300)
  static void compile() throws Exception {
    assumeTrue(Graphs.missing(Graphs.GHC).isEmpty(), "GHC is not installed");
    PlainHeap.resource("Subject.hs", programs);
    ghc("dynamic", "-dynamic", "-threaded");
    ghc("static");
    Invocation refusal =
        Invocation.of("capture --out", programs.resolve("a.heap"), programs.resolve("static"));
    refusal.assertFailed(Failures.BAD_USAGE, "is linked statically, without the hook");
    String[] advice = refusal.err().split("'", -1);
    ghc("static", advice[advice.length - 2], advice[advice.length - 1].strip());
  }

  private static void ghc(String name, String... options) throws Exception {
    String program = programs.resolve(name).toString();
    List<String> command = new ArrayList<>(List.of("ghc", "-rtsopts", "-o", program));
    command.addAll(List.of("-outputdir", program + ".d", programs + "/Subject.hs"));
    command.addAll(List.of(options));
    Path log = programs.resolve("log");
    ChildProcess.run(command, Duration.ofSeconds(100), log, log);
  }

  private Path out() {
    return folder.resolve("a.heap");
  }

  private Invocation capture(String program, String arguments) {
    Stream<Object> start = Stream.of(out(), "--", programs.resolve(program));
    return Invocation.of(
        "capture --out", Stream.concat(start, Stream.of(arguments.split(" "))).toArray());
  }

  private long objects(String program, String arguments) {
    capture(program, arguments).assertSucceeded();
    try (Graph graph = Graphs.load(out().toString(), 1, line -> {})) {
      return graph.objects();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"dynamic", "static"})
  void aMillionMoreBoxedIntsInAListAreTwoMillionMoreObjects(String program) {
    assertThat(objects(program, "list 1001000") - objects(program, "list 1000"))
        .isCloseTo(2_000_000, withinPercentage(1));
    assertThat(new HeapFile(out()).roots()).as("the list hangs from one root").hasSizeLessThan(20);
  }

  @ParameterizedTest
  @CsvSource({
    "dynamic, zoo +RTS -N2",
    "static, zoo",
    "static, zoo +RTS -c",
    "static, zoo +RTS -G1"
  })
  void everyKindOfClosureIsReachedThroughPointers(String program, String arguments)
      throws IOException {
    capture(program, arguments).assertSucceeded();
    PlainHeap heap = PlainHeap.read(out());
    assertThat(heap.reachable()).hasSize(heap.objects().size());
    // An edge that the hook missed would make its target a root.
    assertThat(heap.roots())
        .filteredOn(root -> !type(heap, root).matches("TSO|WEAK"))
        .hasSizeLessThan(8);
    assertThat(heap.reachable().stream().map(Entry::type))
        .map(type -> type.replaceAll("_(CLEAN|DIRTY)", ""))
        .contains("THUNK_SELECTOR", "PAP", "AP_STACK", "BLACKHOLE", "BLOCKING_QUEUE", "STACK")
        .contains("MVAR", "MUT_VAR", "TVAR", "TREC_CHUNK", "ARR_WORDS", "IND_STATIC")
        .contains("MUT_ARR_PTRS", "MUT_ARR_PTRS_FROZEN", "SMALL_MUT_ARR_PTRS_FROZEN");
  }

  private static String type(PlainHeap heap, long address) {
    return Objects.requireNonNull(heap.objects().get(address)).type();
  }

  @Test
  void theSizesAddUpToGhcsOwnCountInTheLargestCollection() throws IOException {
    capture("static", "shrink 20000").assertSucceeded();
    Stream<Entry> inHeap = PlainHeap.read(out()).reachable().stream().filter(e -> !e.isStatic());
    assertThat(8 * inHeap.mapToLong(Entry::words).sum())
        .isGreaterThan(20_000 * 40)
        .isCloseTo(new HeapFile(out()).summary().liveBytes(), withinPercentage(1));
  }

  @Test
  void theSharedClosuresOfCharactersDoNotSpellOutAString() {
    assertThat(objects("static", "text abcdefghijklmnop"))
        .isEqualTo(objects("static", "text aaaaaaaaaaaaaaaa"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dynamic", "static"})
  void aChildProcessLeavesItsParentsCaptureAlone(String program) {
    assertThat(objects(program, "parent 100000")).isLessThan(10_000);
  }

  @Test
  void aShellScriptMayStartTheProgram() {
    String script = "\"$0\" list 50000; true";
    Invocation.of("capture --out", out(), "--", "sh", "-c", script, programs.resolve("dynamic"))
        .assertSucceeded();
    assertThat(new HeapFile(out()).summary().objects()).isGreaterThan(100_000);
  }

  @ParameterizedTest
  @CsvSource({
    "static, crash, 1, crashed with signal 11",
    "static, fail, 1, failed with status 3",
    "static, nothing, 1, had no major collection",
    "static, list 1 +RTS -xn, 2, without +RTS -xn",
    "/bin/true, nothing, 2, is not a GHC program",
    "absent, nothing, 2, there is no program"
  })
  void aFailureIsOneLineAndTheEarlierFileSurvives(
      String program, String arguments, int status, String cause) throws IOException {
    Files.writeString(out(), "earlier");
    capture(program, arguments).assertFailed(status, cause);
    assertThat(out()).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("a.heap");
  }
}
