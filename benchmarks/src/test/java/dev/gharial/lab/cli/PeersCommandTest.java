package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PeersCommandTest {
  @TempDir Path out;

  @Test
  void badRoundsOrPresetIsBadUsage() {
    Invocation.of("peers --rounds 0 --out", out).assertFailed(2, "from 1 to 100");
    Invocation.of("peers --preset slow --out", out).assertFailed(2, "quick, standard or full");
  }

  @Test
  void mavensSelectionHasTheWholeRace() {
    String withRace = Invocation.of("bench --list ^(?!bounds/|eventlog/)").assertSucceeded().out();
    assertThat(withRace).contains("5 x  peers/kv/ghc-nonmoving", "misses/ghc");
  }
}
