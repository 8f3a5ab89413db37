package dev.gharial.lab.stress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.model.MismatchException;
import dev.gharial.lab.model.Operation;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class StressTest {
  private static final long SEED = Long.getLong("test.seed", 1);
  private static final Duration LIMIT = Duration.ofSeconds(60);

  @ParameterizedTest
  @EnumSource(names = "TIGHT", mode = EnumSource.Mode.EXCLUDE)
  void randomProgramsAgreeWithTheirModels(Mode mode) {
    Stress stress = new Stress(mode, List.of(), Set.of());
    for (int i = 0; i < 40; i++) {
      assertThat(stress.trySeed(SEED + i).map(found -> found.replay() + ": " + found.reason()))
          .isEmpty();
    }
    assertThat(stress.tally().programs()).isEqualTo(40);
    assertThat(stress.tally().nonmovingCycles()).isGreaterThan(40);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void tightHeapKeepsItsLimitAndIsExhaustedOnlyWhenFull(String collector) {
    Stress stress = new Stress(Mode.TIGHT, List.of(collector, "-M32m"), Set.of());
    for (int i = 0; i < 2; i++) {
      assertThat(stress.trySeed(SEED + i).map(found -> found.replay() + ": " + found.reason()))
          .isEmpty();
    }
    assertThat(stress.tally().exhaustions()).isGreaterThanOrEqualTo(16);
    assertThat(stress.tally().toString()).contains("2 tight;", "% of the limit");
  }

  @Test
  void tightProgramEndsAlthoughSmallPiecesTakeAllItsRoots() {
    String flags = "-M94m -A256k -N2 -qn1 -G3 --nonmoving-gc --collector-thread=off";
    Stress stress = new Stress(Mode.TIGHT, List.of(flags.split(" ")), Set.of());
    assertThat(stress.trySeed(867052959593L).map(Finding::reason)).isEmpty();
  }

  @Test
  void tightProgramsAreInTheMixUnlessTheFlagsRuleThemOut() {
    assertThat(new Stress(null, List.of(), Set.of()).modeOf(49)).isEqualTo(Mode.TIGHT);
    for (String limit : List.of("-M4m", "-M1g")) {
      assertThat(new Stress(null, List.of(limit), Set.of()).modeOf(49)).isEqualTo(Mode.THREADED);
    }
  }

  @Test
  void deterministicProgramTakesTheSameCourseEachTime() throws Exception {
    Set<Long> traces = new HashSet<>();
    for (int i = 0; i < 12; i++) {
      Trial trial =
          Trial.draw(SEED + i, Mode.DETERMINISTIC, i % 2 == 0 ? List.of("-N3") : List.of());
      Outcome first = Stress.run(trial);
      assertThat(Stress.run(trial)).as(trial.command(List.of(), false)).isEqualTo(first);
      traces.add(first.trace());
    }
    assertThat(traces).hasSize(12);
  }

  @Test
  void failureShrinksToTheStepsThatItNeedsAndReplaysFromThem() {
    List<String> flags = List.of("-N2");
    List<Step> all = Trial.draw(5, Mode.DETERMINISTIC, flags).steps();
    List<Step> needed = List.of(all.get(3), all.get(all.size() / 2));
    Stress.Runner faulty =
        trial -> {
          if (trial.steps().containsAll(needed)) {
            throw new MismatchException("lost with " + trial.steps().size() + " steps");
          }
          return new Outcome(0, 0, 0, 0, false);
        };

    Finding found =
        new Stress(Mode.DETERMINISTIC, flags, Set.of(), faulty, LIMIT).trySeed(5).orElseThrow();

    Finding shrunk = found.shrunk().orElseThrow();
    assertThat(shrunk.trial().steps()).isEqualTo(needed);
    assertThat(shrunk.reason()).isEqualTo("lost with 2 steps");
    String command = "gharial stress --programs 1 --seed 5 --mode deterministic";
    assertThat(found.replay()).startsWith(command + " +RTS '-N2'");
    assertThat(shrunk.replay()).startsWith(command + " --keep 3," + all.size() / 2 + " +RTS '-N2'");
    Stress again = new Stress(Mode.DETERMINISTIC, flags, Set.of(3, all.size() / 2), faulty, LIMIT);
    assertThat(again.trySeed(5).orElseThrow().reason()).isEqualTo("lost with 2 steps");
  }

  /** A finalizer starts a cycle while others are queued, so the last runs in the third round. */
  @Test
  void modelAllowsAsManyRoundsOfFinalizersAsMakeProgress() {
    Stress stress = new Stress(Mode.DETERMINISTIC, List.of("--sweep=word"), Set.of());
    assertThat(stress.trySeed(3026301).map(Finding::reason)).isEmpty();
  }

  @Test
  void programThatHangsIsAFailureAndIsNotShrunk() {
    CountDownLatch never = new CountDownLatch(1);
    Stress.Runner hanging =
        trial -> {
          never.await();
          return new Outcome(0, 0, 0, 0, false);
        };
    Finding found =
        new Stress(Mode.DETERMINISTIC, List.of(), Set.of(), hanging, Duration.ofMillis(20))
            .trySeed(1)
            .orElseThrow();
    never.countDown();

    assertThat(found.reason()).contains("had not ended");
    assertThat(found.shrunk()).isEmpty();
    assertThat(found.cause().getSuppressed())
        .extracting(Throwable::getMessage)
        .contains("stress-trial");
  }

  @Test
  void usersFlagsHoldForEveryProgram() {
    List<String> flags = List.of("--pause-target=1ms", "-N2");
    assertThat(RandomFlags.allowReplay(flags)).isFalse();
    for (int seed = 0; seed < 50; seed++) {
      assertThat(Trial.draw(seed, Mode.THREADED, flags).options().flags())
          .contains("--pause-target=1ms", "-N2", "--nonmoving-gc", "-G2");
    }
  }

  @Test
  void everyOperationIsDrawn() {
    Set<Operation> drawn = EnumSet.noneOf(Operation.class);
    for (int seed = 0; seed < 30; seed++) {
      Step.randomProgram(seed, 2).forEach(step -> drawn.add(step.operation()));
    }
    assertThat(drawn).containsExactlyInAnyOrder(Operation.values());
  }
}
