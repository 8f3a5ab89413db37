package dev.gharial.lab.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.gharial.lab.results.Measurement;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The folder holds one step of each kind, cut out of results of version 0.1.0. */
class MigrationTest {
  private static final StoredResults SUITE =
      new StoredResults(Path.of("src/test/resources/released/suite"));

  @Test
  void everyKindOfStepGivesFigures() {
    assertThat(SUITE.contents.runs()).hasSize(24);
    assertThat(SUITE.unread).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          noise: noise floor                                                 | 0.095901| ms
          rate/window/copying rate=500000 size=200000: p99 response          | 233.83  | ms
          lazy/sieve/copying: wall time                                      | 711.7   | ms
          bounds/limit/kv size=1000000: peak heap                            | 107.79  | MB
          bitmaps/run/atomic size=1000000: wall time                         | 7092.7  | ms
          peers/kv/ghc-copying size=1000000: whole process                   | 7241.3  | ms
          peers/kernel/evacuate/java: time                                   | 15.271  | ns
          peers/kernel/evacuate/c: time                                      | 5.052   | ns
          peers/kernel/limits/stores, 4 MiB: time                            | 11.831  | ns
          mark/plain:0:edge:byte:1 graph=shuffled-tree objects=8388608: time | 157.3   | ns
          graph/javac/default graph=javac: time                              | 49.194  | ns
          bitmaps/mark/byte setting=one thread: time                         | 13.787  | ns
          jmh/BarrierBenchmark.write holder=young: time                      | 1.7633  | ns/op
          special/weak-chain/copying/head first size=100000: cost            | 14.3    | ms
          special/pinned/copying size=10000000: cost                         | 477.93  | MiB
          special/deep-roots/nonmoving/minor size=1000: cost                 | 190.2   | us
          runghc/sieve/runghc size=4000: whole process                       | 2272.1  | ms
          layout/gharial shape=boxed number: size                            | 16      | bytes
          """)
  void figureHasTheNameAndTheUnitOfANewRun(String name, double value, String unit) {
    var figures = SUITE.byMachine.values().iterator().next();
    assertThat(figures).containsKey(name);
    Measurement process = figures.getOrDefault(name, List.of()).getFirst();
    assertThat(process.median()).isCloseTo(value, withinPercentage(0.1));
    assertThat(process.unit()).isEqualTo(unit);
  }
}
