package dev.gharial.lab.workloads;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KnownChecksumsTest {
  @ParameterizedTest
  @CsvSource({
    "window, 1000, 0",
    "window, 10000, 0",
    "window, 2000000, 0",
    "kv, 1000, 7",
    "kv, 10000000, 0",
    "cache, 1000, 7",
    "cache, 10000000, 0",
    "fragment, 1000, 0",
    "fragment, 1000, 7",
    "fragment, 100000, 0"
  })
  void plainJavaReachesTheKnownChecksum(String workload, int size, long seed) {
    assertThat(Workloads.knownChecksum(workload, size, seed))
        .hasValue(PlainModels.checksum(workload, size, seed));
  }
}
