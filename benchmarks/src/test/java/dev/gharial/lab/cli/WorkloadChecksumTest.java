package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The checksums here are the ones on which GHC and a plain Java implementation agree. */
class WorkloadChecksumTest {
  record Known(String workload, String checksum) {}

  private static final List<Known> SMALL_RUNS =
      List.of(
          new Known("binary-trees --size 10", "147553634864"),
          new Known("window --size 1000", "113971849723367424"),
          new Known("kv --size 1000", "6026319861014525380"),
          new Known("kv --size 1000 --seed 7", "7483959637184419194"),
          new Known("cache --size 1000", "3812497629104147900"),
          new Known("cache --size 1000 --seed 7", "13831390404179902483"));

  static Stream<Object[]> everyCollector() {
    return smallRunsWith(
        "--copying-gc -G1",
        "--copying-gc -G2",
        "--copying-gc -G3",
        "--nonmoving-gc -G2 --bitmap=byte",
        "--nonmoving-gc -G2 --bitmap=atomic",
        "--nonmoving-gc -G3 --bitmap=byte",
        "--nonmoving-gc -G3 --bitmap=atomic");
  }

  static Stream<Object[]> severalMutators() {
    return smallRunsWith(
        "--mutators 2 +RTS -N2 --copying-gc",
        "--mutators 2 +RTS -N2 --nonmoving-gc",
        "--mutators 4 +RTS -N4 --copying-gc",
        "--mutators 4 +RTS -N4 --nonmoving-gc");
  }

  private static Stream<Object[]> smallRunsWith(String... flags) {
    return Stream.of(flags)
        .flatMap(each -> SMALL_RUNS.stream().map(run -> new Object[] {run, each}));
  }

  @ParameterizedTest
  @MethodSource("everyCollector")
  void checksumSurvivesFrequentCheckedCollections(Known run, String flags) {
    assertChecksum(run, "+RTS -A64k -DS " + flags);
  }

  @ParameterizedTest
  @MethodSource("severalMutators")
  void mutatorsThatShareAHeapReachTheSameChecksum(Known run, String flags) {
    assertChecksum(run, flags + " -A64k -DS");
  }

  private static void assertChecksum(Known run, String options) {
    Invocation invocation = Invocation.of("run " + run.workload() + " " + options);
    assertThat(invocation.assertSucceeded().out().lines())
        .containsExactly("checksum " + run.checksum());
  }
}
