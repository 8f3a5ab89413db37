package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sizes of blocks and segments are constants of a process, so each case has its own. */
class GeometryPropertiesTest {
  private record Outcome(int status, String output) {}

  private static Outcome run(String blockBytes, String segmentBytes, String workload)
      throws Exception {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Dgharial.hugePages=false",
                "-Dgharial.blockBytes=" + blockBytes,
                "-Dgharial.segmentBytes=" + segmentBytes,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "run",
                workload,
                "--size",
                "1000",
                "+RTS",
                "-A64k",
                "-O0",
                "-DS")
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Outcome(process.waitFor(), output);
  }

  @ParameterizedTest
  @CsvSource({
    "4096, 65536, window, 113971849723367424",
    "16384, 65536, cache, 3812497629104147900"
  })
  void otherSizesGiveTheSameChecksum(String block, String segment, String workload, String checksum)
      throws Exception {
    Outcome outcome = run(block, segment, workload);
    assertThat(outcome.output).contains("checksum " + checksum);
    assertThat(outcome.status).isZero();
  }

  @Test
  void impossibleSizeIsRefusedInOneLine() throws Exception {
    Outcome outcome = run("4096", "50000", "kv");
    assertThat(outcome.output.strip())
        .contains("gharial.segmentBytes", "32768 to 65536")
        .doesNotContain("\n");
    assertThat(outcome.status).isEqualTo(2);
  }
}
