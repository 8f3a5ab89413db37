package dev.gharial.lab.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class MachinePathsTest {
  private final MachinePaths paths =
      new MachinePaths(Path.of("/scratch/step"), Path.of("/results"));

  @Test
  void folderIsHiddenWhereItStartsAPath() {
    assertThat(paths.hide("wrote /scratch/step/a.json, --out=/results"))
        .isEqualTo("wrote $SCRATCH/a.json, --out=$OUT");
  }

  @Test
  void folderIsHiddenAfterAShortFlag() {
    assertThat(paths.hide("[\"-ol/scratch/step/kv.eventlog\", \"-s/results/s\"]"))
        .isEqualTo("[\"-ol$SCRATCH/kv.eventlog\", \"-s$OUT/s\"]");
  }

  @Test
  void partOfAnotherPathIsLeftAlone() {
    String text = "docs/results my-ab/results /results-old";
    assertThat(paths.hide(text)).isEqualTo(text);
  }
}
