package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.gharial.runtime.options.ForeignFlags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeapOptionsTest {
  private static List<String> parsed(String flags) {
    return HeapOptions.parse(flags.split(" ")).flags();
  }

  @Test
  void defaultsAreThoseOfTheManual() {
    assertThat(HeapOptions.parse().flags()).contains("--nonmoving-gc", "-A4m", "-G2", "-F2", "-N1");
  }

  @ParameterizedTest
  @CsvSource({
    "-G1, --copying-gc",
    "-A1.5m, -A1536k",
    "-A65536, -A64k",
    "-A8192w, -A64k",
    "-M1G, -M1g",
    "-A1m -A2m, -A2m",
    "-F1.50, -F1.5",
    "--copying-gc --nonmoving-gc, --nonmoving-gc",
    "--nonmoving-gc --copying-gc -G1, --copying-gc",
    "--mark-loop=plain, --prefetch-depth=0",
    "-M8m, -A1m",
    "--copying-gc -xn, --nonmoving-gc",
    "-A.5m, -A512k",
    "-AL1m, -A4m",
    "-AL1m, -AL1m",
    "-A16m, -n4m",
    "-A15m, -n0",
    "-H, -H",
    "-H -H1g, -H1g",
    "-I, -I0.3",
    "-I.5, -I0.5",
    "-Iw60, -Iauto",
    "-C, -C0",
    "-C1e-2, -C0.01",
    "-k4k, -ki4k",
    "-kc1k, -kb512",
    "-N8 -maxN1, -N1",
    "-qg, -qg",
    "-h, -hT",
    "-hC, -hc",
    "-hB, -hb",
    "-A64MB, -A64m",
    "-A64KiB, -A64k",
    "-A65536b, -A64k",
    "-M0.125t, -M128g",
    "-M512g, -M256g",
    "-M1t, -M256g",
    "-K1T, -K256g",
    "-O1t, -O256g",
    "-H1t, -H256g",
    "-qn6, -qn1",
    "-qn300 -N3, -qn3",
    "-qg99, -qg",
    "-g1, -qg",
    "-i, -i0.1",
    "-Iw, -Iw0",
    "--eventlog-flush-interval=1, --eventlog-flush-interval=1"
  })
  void flagsAreUnderstood(String given, String expected) {
    assertThat(parsed(given)).contains(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "--bogus, unknown runtime flag '--bogus'",
    "-A, a size such as",
    "-A4x, a size such as",
    "-A-1m, a size such as",
    "-A1k, a size from 32k",
    "-M99999999999g, a size from",
    "-G0, a whole number from 1",
    "-G99999999999, a whole number from 1",
    "-F0.5, a number from 1",
    "-FNaN, a number from 1",
    "-N0, a whole number from 1",
    "-DSx, no value",
    "--bitmap, --bitmap=byte|atomic",
    "--bitmap=bits, one of byte",
    "-G1 --nonmoving-gc, needs an old generation",
    "--mark-loop=plain --prefetch-depth=4, does not prefetch",
    "-M8m -A4m, raise -M",
    "-xn -G1, needs an old generation",
    "-kb17k, more than half of -kc32k",
    "-A1mx, a size such as",
    "-maxN0, a whole number from 1",
    "-I-1, a number from 0",
    "--info, for the command line",
    "-copying-gc, unknown runtime flag",
    "--pause-target=1, a time such as 500us",
    "--pause-target=1us, from 100us to 60s",
    "--pause-target=1ms --copying-gc, needs --nonmoving-gc",
    "-Mgrace=1m -M1g, flag -Mgrace does not apply",
    "-M1g -c30, flag -c does not apply",
    "-c, flag -c does not apply",
    "-m5 -M1g, flag -m does not apply",
    "-qb -N2 -qn2, flag -qb does not apply",
    "-qb0 -qb1 -N2 -qn2, flag -qb does not apply",
    "-e100, flag -e does not apply",
    "-V0, flag -V does not apply",
    "-hT --no-automatic-heap-samples, is sampled at",
    "--null-eventlog-writer -l, goes to its file",
    "-qb0x, unknown runtime flag",
    "--install-signal-handlers=maybe, unknown runtime flag",
    "-Dg, there is only -DS",
    "-hcmain, covers the whole heap",
    "-hy, flag -hy does not apply",
    "-pj, no time profile",
    "--nonmoving-dense-allocator-count=16, --size-classes",
    "--numa=3, flag --numa does not apply"
  })
  void mistakeIsNamedInOneLine(String given, String expected) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parsed(given))
        .withMessageContaining(expected)
        .withMessageNotContaining("\n");
  }

  @ParameterizedTest
  @CsvSource({
    "-N2 -qn2, --disable-delayed-os-memory-return -qb0 -qm -qw -qi1 -e4096 -V0.001",
    "-N2 -qn2, -qb -qb0",
    "-N2 -qn2 -qg, -qb",
    "-N2 -qn2 -qg1, -qb1",
    "-N1, -qb -c30 -m5 -Mgrace=1m --no-automatic-heap-samples --null-eventlog-writer",
    "-hT, -L100 -xt -R8 --automatic-era-increment --no-automatic-time-samples",
    "-N1, -xb0x4200000000 -xr1T -xq200k -xp -xm20000000 --optimistic-linking --internal-counters",
    "-N1, --install-signal-handlers=no --io-manager=native --write-tix-file=no",
    "--copying-gc, --nonmoving-dense-allocator-count=16"
  })
  void flagThatCannotMatterChangesNothing(String others, String harmless) {
    assertThat(parsed(harmless + " " + others)).isEqualTo(parsed(others));
  }

  @ParameterizedTest
  @ValueSource(strings = {"-N", "-maxN", "-maxN1000"})
  void capabilitiesMayFollowTheProcessors(String flag) {
    assertThat(HeapOptions.parse(flag).capabilities())
        .isEqualTo(Math.min(Runtime.getRuntime().availableProcessors(), 256));
  }

  @Test
  void flagPageGivesTheReasonForEachFlagThatIsAcceptedWithoutEffect() throws IOException {
    assertThat(Files.readString(Path.of("../docs/flags.md")))
        .contains("|---|---|\n" + ForeignFlags.acceptedTable() + "\n");
  }

  @Test
  void flagPageNamesEachFlagThatIsRefused() throws IOException {
    String page = Files.readString(Path.of("../docs/flags.md"));
    String section = page.substring(page.indexOf("### Refused"), page.indexOf("## JVM flags"));
    String firstColumn = ForeignFlags.table().replaceAll("(?m)^\\| (.*?) \\|.*$", "$1");
    assertThat(section).contains(firstColumn.split("\\s+"));
  }

  @Test
  void helpListsEveryFlag() {
    for (String flag : parsed("-DS --checked")) {
      assertThat(HeapOptions.help()).contains("  " + flag.replaceAll("(?<==).*|\\d.*|auto", ""));
    }
  }

  @Property(tries = 2000)
  void anyFlagsEitherRoundTripOrFailInOneShortLine(@ForAll("flags") List<String> given) {
    Throwable refusal = catchThrowable(() -> HeapOptions.parse(given));
    if (refusal == null) {
      List<String> flags = HeapOptions.parse(given).flags();
      assertThat(HeapOptions.parse(flags).flags()).isEqualTo(flags);
    } else {
      assertThat(refusal).isExactlyInstanceOf(IllegalArgumentException.class);
      assertThat(refusal.getMessage()).hasSizeLessThan(200).doesNotContain("\n", "\r");
    }
  }

  @Provide
  Arbitrary<List<String>> flags() {
    Arbitrary<String> values =
        Arbitraries.oneOf(
            Arbitraries.of("", "1", "3", "1.25", "33.3k", "64m", "0.7g", "off", "plain", "1\n2"),
            Arbitraries.strings().ascii().ofMaxLength(300));
    Arbitrary<String> prefixes =
        Arbitraries.of(
            "",
            "-A",
            "-G",
            "-F",
            "-O",
            "-M",
            "-N",
            "-H",
            "-I",
            "-n",
            "-kb",
            "-kc",
            "-maxN",
            "-qb",
            "-qg",
            "-qn",
            "-V",
            "-e",
            "-h",
            "--aging=",
            "--prefetch-depth=");
    Arbitrary<String> wellFormed =
        Arbitraries.of(
            ("-G1 -G5 -N3 -F1.25 -A33.3k -A64m -M0.7g -M5m -O0 -DS --checked --copying-gc"
                    + " --nonmoving-gc --mark-loop=plain --mark-loop=batch --prefetch-depth=0"
                    + " --size-classes=pow2 --sweep=vector")
                .split(" "));
    return Arbitraries.oneOf(
            wellFormed, wellFormed, Combinators.combine(prefixes, values).as(String::concat))
        .list()
        .ofMaxSize(4);
  }
}
