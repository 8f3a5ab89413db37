package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProfileCommandTest {
  @TempDir Path out;

  @Test
  void optionsThatTheTargetWouldIgnoreAreRefused() {
    Invocation.of("profile sweep --objects 5").assertFailed(2, "are for mark");
    Invocation.of("profile kv --cache L1=32k:8").assertFailed(2, "are for mark");
    Invocation.of("profile --cache L4=1m").assertFailed(2, "--cache: cannot read 'L4=1m'");
    Invocation.of("profile --size 5").assertFailed(2, "--size is for workloads");
    Invocation.of("profile kv --long").assertFailed(2, "--long is for kernels");
    Invocation.of("profile --objects 0").assertFailed(2, "from 1 to 67108864 objects, not 0");
    Invocation.of("profile mark +RTS -A1m").assertFailed(2, "-A1m has no effect on mark");
  }

  @Test
  void someoneElsesPageIsNotReplaced() throws IOException {
    Path page = Files.writeString(out.resolve("index.html"), "mine");
    Invocation.of("profile --out", out).assertFailed(2, "would be replaced");
    assertThat(page).hasContent("mine");
  }

  @Test
  void whatCannotBeProfiledIsRefusedBeforeAnyJvmStarts() {
    Invocation.of("profile nothing --out", out).assertFailed(2, "the kernels are allocate");
    Invocation.of("profile Main.hs --out", out).assertFailed(2, "gharial capture");
    Invocation.of("profile --graph nothing --out", out).assertFailed(2, "unknown graph");
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void aFailureInTheProfiledJvmKeepsItsMessageAndStatus() {
    Invocation invocation = Invocation.of("profile kv --out", out, "+RTS", "--warm-up=off", "-M8m");
    assertThat(invocation.status()).as(invocation.err()).isEqualTo(251);
    assertThat(invocation.err().lines().toList().getLast())
        .startsWith("gharial: ")
        .contains("heap");
    assertThat(out).isEmptyDirectory();
  }
}
