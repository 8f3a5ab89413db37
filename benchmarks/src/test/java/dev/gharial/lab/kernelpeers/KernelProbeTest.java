package dev.gharial.lab.kernelpeers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.lab.kernelpeers.HeatResult.Timing;
import dev.gharial.lab.mark.NativeCompiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KernelProbeTest {
  private static final List<String> CC = NativeCompiler.command(System.getenv("CC"));

  @TempDir Path folder;

  private static HeatResult run(List<String> compiler, String kernel) {
    return new KernelProbe(compiler, Duration.ZERO, kernel.startsWith("mark") ? 4096 : 32)
        .run(kernel);
  }

  @ParameterizedTest
  @CsvSource({"allocate,2", "evacuate,3", "sweep,3", "limits,6", "mark/shuffled-tree,3"})
  void everySideAgreesAndTheResultSurvivesItsFile(String kernel, int sides) {
    HeatResult result = run(CC, kernel);
    assumeFalse(result.compiler().contains("no C compiler"), result.compiler());
    assertThat(result.timings())
        .as(result.compiler())
        .hasSize(sides)
        .allMatch(timing -> timing.nanos().min() > 0);
    assertThat(result.ratio() > 0).isEqualTo(!kernel.equals("limits"));
    JsonFiles.write(folder.resolve("heat.json"), result);
    assertThat(JsonFiles.read(folder.resolve("heat.json"), HeatResult.class)).isEqualTo(result);
  }

  @ParameterizedTest
  @ValueSource(strings = {"allocate", "evacuate", "sweep", "mark/shuffled-tree"})
  void withoutACompilerTheKernelRunsAloneAndTheResultSaysHowToInstallOne(String kernel) {
    HeatResult result = run(List.of(folder.resolve("cc").toString()), kernel);
    assertThat(result.timings()).extracting(Timing::role).containsExactly(Role.DEFAULT);
    assertThat(result.ratio()).isNaN();
    assertThat(result.lines().getLast()).contains("apt install gcc");
  }

  @Test
  void aPeerThatCountsRightButClearsNoMarksIsCaught() throws IOException {
    Path wrapper =
        Files.writeString(
            folder.resolve("cc.sh"),
            """
            for last; do :; done
            [ -f "$last" ] && sed -i.old 's/marks\\[i\\] &= keep;//; s/ll(marks\\[i\\])/ll(marks[i] \\& keep)/' "$last"
            exec "$@"
            """);
    assumeFalse(run(CC, "sweep").compiler().contains("no C compiler"));
    List<String> command = new ArrayList<>(List.of("sh", wrapper.toString()));
    command.addAll(CC);
    assertThatThrownBy(() -> run(command, "sweep"))
        .hasMessage("'C, words' did not leave what the first trial of 'Gharial' left");
  }
}
