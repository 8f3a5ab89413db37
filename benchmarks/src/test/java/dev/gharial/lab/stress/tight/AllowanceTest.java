package dev.gharial.lab.stress.tight;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gharial.lab.model.MismatchException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllowanceTest {
  private static final long MIB = 1 << 20;

  /** The limit is 40 MiB of blocks. */
  private static Allowance allowance(String flag) {
    return new Allowance(List.of("-M43m", "-A1m", "-N3", flag));
  }

  @ParameterizedTest
  @CsvSource({
    "--nonmoving-gc, 1500, 22.5",
    "--size-classes=pow2, 2700, 22.5",
    "--copying-gc, 2400, 34.5"
  })
  void smallDataAndTheFixedPartDependOnTheCollector(String flag, long counted, double roomMib) {
    assertThat(allowance(flag).object(1000)).isEqualTo(counted);
    assertThat(allowance(flag).roomBytes()).isEqualTo((long) (roomMib * MIB));
  }

  @Test
  void objectsThatNeverMoveCountWhatTheyMayStrand() {
    Allowance allowance = allowance("--nonmoving-gc");
    assertThat(allowance.object(3272)).isEqualTo(4908);
    assertThat(allowance.object(3280)).isEqualTo(3280 + 65_536);
    assertThat(allowance.pinned(24)).isEqualTo(32_768);
    assertThat(allowance.pinned(MIB)).isEqualTo(MIB + 65_536);
    assertThat(Allowance.inRegion(1000)).isEqualTo(2000);
    assertThat(Allowance.staticObject(1000)).isEqualTo(1200);
  }

  @Test
  void exhaustionFailsTheCheckWhileTheDataFits() {
    Allowance allowance = allowance("--copying-gc");
    long room = allowance.roomBytes();
    assertThatThrownBy(() -> allowance.checkExhaustion(room, "no room"))
        .isInstanceOf(MismatchException.class)
        .hasMessageContainingAll("false exhaustion", "no room");
    assertThat(allowance.checkExhaustion(room + 10 * MIB, "no room")).isEqualTo(1.25);
  }

  @Test
  void oneBytePastTheLimitFailsTheCheck() {
    Allowance allowance = allowance("--nonmoving-gc");
    allowance.checkPeak(43 * MIB);
    assertThatThrownBy(() -> allowance.checkPeak(43 * MIB + 1))
        .isInstanceOf(MismatchException.class)
        .hasMessageContaining("past its -M");
  }
}
