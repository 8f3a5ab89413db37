package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A process in which no file can take a single byte. */
@EnabledOnOs(OS.LINUX)
class FullDiskTest {
  @ParameterizedTest
  @ValueSource(strings = {"--json", "--hlog"})
  void runNamesTheFileAndLeavesTheEarlierOneWhole(String option, @TempDir Path folder)
      throws Exception {
    Path file = Files.writeString(folder.resolve("result"), "earlier");
    List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -f 0 && exec \"$@\"", "sh"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-XX:-UsePerfData", "-XX:TieredStopAtLevel=1", "--enable-native-access=ALL-UNNAMED"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(
        List.of("run", "kv", "--size", "100", option, file.toString(), "+RTS", "--warm-up=off"));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      List<String> lines = process.inputReader().lines().toList();

      assertThat(process.waitFor()).as(lines.toString()).isEqualTo(Failures.BAD_USAGE);
      assertThat(lines).anyMatch(line -> line.startsWith("checksum "));
      assertThat(lines.getLast()).startsWith("gharial: cannot write " + file + ": ");
      assertThat(file).hasContent("earlier");
      assertThat(folder.toFile().list()).containsExactly("result");
    } finally {
      process.destroyForcibly();
    }
  }
}
