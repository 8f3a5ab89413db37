package dev.gharial.lab.programs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.Statistics;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProgramsTest {
  private static final List<String> CONFIGURATIONS =
      List.of("--copying-gc -N1", "--copying-gc -N2", "--nonmoving-gc -N1", "--nonmoving-gc -N2");

  /** The least that an element of a list takes: its cell. */
  private static final long CELL_BYTES = 24;

  static Stream<Arguments> runs() throws IOException {
    return Example.all().stream()
        .flatMap(example -> CONFIGURATIONS.stream().map(flags -> Arguments.of(example, flags)));
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("runs")
  void printsWhatGhcPrints(Example example, String flags) throws IOException {
    assertThat(example.run(flags).printed())
        .as("%s %s", example, flags)
        .isEqualTo(example.expected());
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("runs")
  void printsWhatGhcPrintsWithATinyNurseryAndACheckedHeap(Example example, String flags)
      throws IOException {
    assertThat(example.run(flags + " -A64k -DS", example.smallSize()).printed())
        .as("%s %s", example, flags)
        .isEqualTo(example.expectedWhenSmall());
  }

  static Stream<Arguments> compactingRuns() throws IOException {
    return Example.all().stream()
        .flatMap(example -> Stream.of("-N1", "-N2").map(flags -> Arguments.of(example, flags)));
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("compactingRuns")
  void printsWhatGhcPrintsWhenEveryCycleCompacts(Example example, String flags) throws IOException {
    printsWhatGhcPrintsWithATinyNurseryAndACheckedHeap(example, flags + " --compaction=always -O0");
  }

  /**
   * Beside a collector thread the peak depends on when that thread runs, so {@code
   * DeferredSelecteesTest} holds the non-moving collector to this with cycles that it steps itself.
   */
  @Test
  void selectorProgramRunsInConstantSpace() throws IOException {
    assertThat(peakGrowth("--copying-gc --prefault=off -Fd0", 500_000, 2_000_000))
        .isLessThan(1_500_000 * CELL_BYTES / 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void selectorProgramFitsInAThirdOfItsListOnlyWithTheOptimisation(String collector)
      throws IOException {
    long elements = 2_000_000;
    String flags = collector + " -M" + elements * CELL_BYTES / 3;
    Example selector = new Example("selector");
    assertThat(selector.run(flags, elements).printed())
        .isEqualTo(selector.run("--copying-gc", elements).printed());
    assertThatThrownBy(() -> selector.run(flags + " --selectors=off", elements))
        .isInstanceOf(HeapExhaustedException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void selectorProgramRunsInLinearSpaceWithoutTheOptimisation(String collector) throws IOException {
    assertThat(peakGrowth(collector + " --selectors=off", 100_000, 600_000))
        .isGreaterThan(500_000 * CELL_BYTES);
  }

  private static long peakGrowth(String flags, long small, long large) throws IOException {
    Example selector = new Example("selector");
    return selector.run(flags, large).statistics().peakHeapBytes()
        - selector.run(flags, small).statistics().peakHeapBytes();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void droppedCafIsReclaimed(String collector) throws IOException {
    long listBytes = 200_000 * CELL_BYTES;
    Statistics statistics = new Example("caf").run(collector, 200_000).statistics();
    assertThat(statistics.maxLiveBytes()).isGreaterThan(listBytes);
    assertThat(statistics.liveBytes()).isLessThan(listBytes / 20);
  }
}
