package dev.gharial.lab.profile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.cache.HostCaches;
import dev.gharial.lab.cache.Misses;
import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.cli.ProfileChild;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Measurement;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProfileTest {
  private static final ProfileJob.Effort BRIEF = new ProfileJob.Effort(1, 2, List.of(0), 10, 300);

  @TempDir Path out;

  private static ProfileJob job(String target, String graph, String... run) {
    CacheGeometry tiny = HostCaches.detect().with("L1=1k:2,L2=4k:4");
    return new ProfileJob(target, graph, 512, tiny, "", List.of(run), List.of(), BRIEF);
  }

  private List<String> profile(String target, String graph, String... run) throws Exception {
    assumeTrue(System.getProperty("os.name").matches("Linux|Mac.*"), "needs async-profiler");
    return new Profile(job(target, graph, run), "the command", ProfileChild.class, out)
        .run(new PrintWriter(new StringWriter()));
  }

  @Test
  void markEndsInAFlameGraphOfTheKernelChartsAndASentence() throws Exception {
    List<String> lines = profile("mark", "shuffled-tree");
    assertThat(lines.getFirst()).matches("No hardware counters: .*|Counted per object: .*");
    assertThat(lines.getLast())
        .startsWith("On shuffled-tree (16 KiB)")
        .contains("modelled", "fall on")
        .containsPattern("or [\\d.]+x \\(([\\d.]+-[\\d.]+|very wide)\\) the plain loop's time");
    Summary summary = JsonFiles.read(out.resolve("profile.json"), Summary.class);
    assertThat(summary.sections().getFirst().findings()).containsExactly(lines.getLast());
    assertThat(summary.measurements())
        .filteredOn(each -> each.path().equals("profile/gain/with huge pages/" + Variant.DEFAULT))
        .extracting(Measurement::process)
        .containsExactly(1, 2);
    assertThat(out.resolve("stacks.txt")).content().contains("kernels/mark/FastMarker.visit");
    assertThat(out.resolve("flame.html")).content().contains("<canvas", "visit");
    assertThat(out.resolve("index.html"))
        .content()
        .contains("href=\"flame.html\"", "Modelled misses, by what was wanted")
        .contains("Against heap size, with huge pages", "Against heap size, without huge pages");
  }

  @Test
  void randomLoadsAreTimedOverAsMuchMemoryAsTheGraphTakes() throws Exception {
    try (Harness harness = new Harness(out, new PrintWriter(new StringWriter()))) {
      Curves curves = new Curves(job("mark", "list"), 2 << 20, harness.results());
      String name = "profile/limit/2/with huge pages";
      harness.run(curves.steps().stream().filter(step -> step.name().equals(name)).toList());
      assertThat(harness.failures()).isEmpty();
      assumeFalse(harness.notes().toString().contains("Left out"), "needs a C compiler");
      assertThat(curves.clause()).containsPattern("a random load takes [\\d.]+ ns");
    }
  }

  @Test
  void aProgramIsSampledAsItRuns() throws Exception {
    Path program = Files.writeString(out.resolve("sum.stg"), "main = print (sum [1 .. 1000])\n");
    String[] run = {"run", program.toString(), "+RTS", "--warm-up=off"};
    assertThat(profile("sum.stg", "list", run).getLast()).contains("samples");
    assertThat(out.resolve("stacks.txt")).content().contains("dev/gharial/runtime/");
  }

  @ParameterizedTest
  @CsvSource({"evacuate, kernels/evacuate/", "sweep, kernels/sweep/", "allocate, Allocator."})
  void everyOtherKernelIsSampled(String kernel, String frame) throws Exception {
    assertThat(profile(kernel, "list").getLast()).startsWith("In " + kernel + ", of ");
    assertThat(out.resolve("stacks.txt")).content().contains(frame);
  }

  @Test
  void aSampleIsChargedToTheInnermostMethodThatWantedTheLoad() {
    String stacks =
        """
        dev/gharial/a/A.f;dev/gharial/a/B.g;dev/gharial/m/Memory.load;java/lang/X.get 5
        dev/gharial/a/A.f;dev/gharial/a/B.g 2
        start_thread;Compile::Optimize 3
        """;
    assertThat(new FlameGraph("", stacks, "").hottest())
        .containsExactly(Map.entry("B.g", 7L), Map.entry("the JVM itself", 3L));
  }

  @Test
  void theSentenceNamesTheOutermostLevelThatMissesOften() {
    long[][] demanded = new long[5][4];
    long[][] prefetched = new long[5][4];
    long[] ahead = new long[Misses.FARTHEST + 1];
    demanded[1] = new long[] {0, 150, 0, 0};
    prefetched[1] = new long[] {50, 0, 0, 0};
    demanded[2] = new long[] {1, 0, 0, 0};
    ahead[7] = 50;
    Misses misses = new Misses(new long[4], demanded, prefetched, ahead);
    assertThat(
            new ModelSection(
                    new ModelledMark(
                        100,
                        3200,
                        HostCaches.detect(),
                        misses,
                        List.of(new ModelledMark.Type("THUNK", 10, 90))))
                .clause())
        .isEqualTo(
            "has 2 modelled L2 misses per object (75% on the bitmap, 25% on objects), 25% of these"
                + " prefetched, a median of 7 objects ahead; of the 1.500 L2 misses per object that it waits for, 60% fall on THUNK");
  }

  /** Page faults are counted by the kernel, so they are there on a machine with no counters. */
  @Test
  void eventsAreCountedPerObjectButForThoseOfRestoring() throws IOException {
    int pages = 256;
    System.setProperty("ap_loader_extraction_dir", out.toString());
    Path zeros = Files.write(out.resolve("pages"), new byte[3 * pages << 16]);
    try (FileChannel file =
            FileChannel.open(zeros, StandardOpenOption.READ, StandardOpenOption.WRITE);
        Arena arena = Arena.ofConfined()) {
      MemorySegment copy = file.map(FileChannel.MapMode.PRIVATE, 0, file.size(), arena);
      restore(copy, 0, pages);
      LongSupplier work =
          () -> {
            restore(copy, pages, pages);
            return touch(copy, 2 * pages, pages);
          };
      double faults;
      try {
        faults = Sampling.count("page-faults", 1, work);
      } catch (IOException forbidden) {
        faults = Assumptions.abort(forbidden.getMessage());
      }
      assertThat(faults).isBetween(1.0, 1.9);
    }
  }

  private static void restore(MemorySegment memory, int first, int pages) {
    touch(memory, first, pages);
  }

  private static int touch(MemorySegment memory, int first, int pages) {
    for (long page = first; page < first + pages; page++) {
      memory.set(ValueLayout.JAVA_BYTE, page << 16, (byte) 1);
    }
    return pages;
  }
}
