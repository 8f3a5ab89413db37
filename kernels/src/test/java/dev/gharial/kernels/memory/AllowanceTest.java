package dev.gharial.kernels.memory;

import static dev.gharial.kernels.memory.SystemFiles.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AllowanceTest {
  private static final long MIB = 1 << 20;
  private static final long GIB = 1 << 30;

  @Test
  void reservationIsWholeWhereItCostsNothing() {
    assertThat(new Allowance(NONE, NONE, NONE).reservationBytes(MIB, GIB)).isEqualTo(256 * GIB);
    assertThat(new Allowance(NONE, GIB, NONE).reservationBytes(MIB, GIB)).isEqualTo(256 * GIB);
  }

  @Test
  void firstHeapSizesAReservationThatCounts() {
    Allowance allowance = new Allowance(9 * GIB, NONE, NONE);
    assertThat(allowance.reservationBytes(16 * MIB, GIB)).isEqualTo(GIB);
    assertThat(allowance.reservationBytes(GIB, GIB)).isEqualTo(4 * GIB);
    assertThat(allowance.reservationBytes(100 * GIB, GIB)).isEqualTo(8 * GIB);
    assertThat(allowance.reservationBytes(0, 2 * GIB)).isEqualTo(8 * GIB);
  }

  @Test
  void strictOvercommitIsNamedAndLeavesTheJavaHeapRoom(@TempDir Path root) throws IOException {
    Files.createDirectories(root.resolve("proc/sys/vm"));
    Files.writeString(root.resolve("proc/sys/vm/overcommit_memory"), "2\n");
    Files.writeString(
        root.resolve("proc/meminfo"), "CommitLimit:  6291456 kB\nCommitted_AS:  1572864 kB\n");
    Allowance allowance = Allowance.read(new SystemFiles(root.toFile()));

    assertThat(allowance).isEqualTo(new Allowance(NONE, NONE, 4608 * MIB));
    assertThat(allowance.reservationBytes(0, GIB)).isEqualTo(2 * GIB);
    assertThat(allowance.remedy()).contains("vm.overcommit_memory");
  }
}
