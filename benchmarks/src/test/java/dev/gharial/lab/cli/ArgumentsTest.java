package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentsTest {
  @ParameterizedTest
  @CsvSource({
    "run kv, run kv, ''",
    "run kv +RTS, run kv, ''",
    "run kv +RTS -A1m -G3, run kv, -A1m -G3",
    "+RTS -A1m -RTS run kv, run kv, -A1m",
    "run +RTS -A1m -RTS kv +RTS -G3 -RTS --size 5, run kv --size 5, -A1m -G3",
    "run +RTS -A1m --RTS +RTS -G3, run +RTS -G3, -A1m",
    "run +RTS -A1m -- +RTS -G3, run -- +RTS -G3, -A1m"
  })
  void runtimeFlagsAreTakenOutInOrder(String line, String command, String flags) {
    Arguments arguments = Arguments.split(Map.of(), line.split(" "));
    assertThat(String.join(" ", arguments.command())).isEqualTo(command);
    assertThat(String.join(" ", arguments.runtimeFlags())).isEqualTo(flags);
  }
}
