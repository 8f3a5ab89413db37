package dev.gharial.lab.suite.race;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.kernelpeers.HeatResult;
import dev.gharial.lab.kernelpeers.HeatResult.Role;
import dev.gharial.lab.kernelpeers.HeatResult.Timing;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Verdict;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Study;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class KernelRaceTest {
  private static final Timing OURS = new Timing("Gharial", Role.DEFAULT, "object", Spread.of(12));
  private static final Timing SLOW = new Timing("slow", Role.PEER, "object", Spread.of(20));
  private static final Timing FAST = new Timing("fast", Role.PEER, "object", Spread.of(10));

  private static Section section(String kernel, Timing... timings) {
    HeatResult result = new HeatResult(1, kernel, List.of(timings), "the compiler");
    return new KernelRace(Preset.STANDARD)
        .sections(List.of(new Study.Measured<>("peers/kernel/" + kernel, result)), Optional.empty())
        .getFirst();
  }

  private static Target target(String kernel, Timing... timings) {
    return section(kernel, timings).experiments().getFirst().targets().getFirst();
  }

  @Test
  void aKernelIsHeldToTheFastestCAndMarkingToATighterBound() {
    assertThat(target("sweep", OURS, SLOW, FAST).figure()).isEqualTo(1.2);
    assertThat(target("sweep", OURS, SLOW, FAST).verdict()).isEqualTo(Verdict.MET);
    assertThat(target("mark/javac", OURS, SLOW, FAST).verdict()).isEqualTo(Verdict.MISSED);
  }

  @Test
  void eachProcessIsOneSample() {
    List<Study.Measured<HeatResult>> rounds = new ArrayList<>();
    for (double nanos : new double[] {40, 11, 12}) {
      Timing ours = new Timing("Gharial", Role.DEFAULT, "object", Spread.of(nanos));
      rounds.add(
          new Study.Measured<>(
              "peers/kernel/sweep", new HeatResult(1, "sweep", List.of(ours, FAST), "cc")));
    }
    Section section = new KernelRace(Preset.STANDARD).sections(rounds, Optional.empty()).getFirst();
    assertThat(section.experiments()).hasSize(1);
    assertThat(section.experiments().getFirst().targets().getFirst().figure()).isEqualTo(1.2);
    assertThat(section.tables().getFirst().rows().getFirst()).contains("12 (11-40)");
  }

  @Test
  void withoutCATargetIsNotMeasuredAndSaysWhy() {
    assertThat(target("allocate", OURS).verdict()).isEqualTo(Verdict.NOT_MEASURED);
    assertThat(target("allocate", OURS).detail()).isEqualTo("the compiler");
    assertThat(section("limits").experiments()).isEmpty();
  }

  @Test
  void aBandwidthIsAlsoGivenInGigabytesASecond() {
    Section section = section("limits", new Timing("stores", Role.LIMIT, "KiB", Spread.of(64)));
    assertThat(section.tables().getFirst().rows().getFirst().getLast())
        .startsWith("16")
        .endsWith("GB/s");
  }
}
