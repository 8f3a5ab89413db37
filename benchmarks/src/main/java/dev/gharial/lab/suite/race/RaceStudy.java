package dev.gharial.lab.suite.race;

import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.race.RaceRunner.Patience;
import dev.gharial.lab.suite.study.AotCache;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import dev.gharial.lab.workloads.Workload;
import dev.gharial.lab.workloads.Workloads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;

/** Gharial against GHC and HotSpot's collectors, on the four workloads. */
public final class RaceStudy implements Study<RaceResult> {
  public static final String STEPS = "^peers/";

  private final Preset preset;
  private final int rounds;
  private final Map<String, RaceRunner> runners = new LinkedHashMap<>();

  public RaceStudy(Preset preset, int rounds) {
    this(
        preset, rounds, preset == Preset.QUICK ? RaceStudy::reduced : Workload::defaultSize, "ghc");
  }

  public RaceStudy(Preset preset, int rounds, ToIntFunction<Workload> sizes, String ghc) {
    this.preset = preset;
    this.rounds = rounds;
    GhcPeer peer = new GhcPeer(ghc);
    AotCache cache = new AotCache();
    for (Workload workload : Workloads.all()) {
      String name = workload.name();
      runners.put(
          name, new RaceRunner(name, sizes.applyAsInt(workload), peer, cache, Patience.USUAL));
    }
  }

  public static int usualRounds(Preset preset) {
    return preset.choose(1, 5, 7);
  }

  public static String command(Preset preset, int rounds) {
    return "scripts/gharial peers --preset " + preset + " --rounds " + rounds;
  }

  /** The size of {@code binary-trees} is a depth. */
  private static int reduced(Workload workload) {
    return workload.hasOperations() ? workload.defaultSize() / 10 : workload.defaultSize() - 4;
  }

  @Override
  public List<Step<RaceResult>> steps() {
    List<Step<RaceResult>> steps = new ArrayList<>();
    for (int round = 1; round <= rounds; round++) {
      for (Map.Entry<String, RaceRunner> runner : runners.entrySet()) {
        for (RaceSide side : Step.inTurn(round, RaceSide.ALL)) {
          steps.add(step(runner.getKey(), runner.getValue(), side, round));
        }
      }
    }
    return steps;
  }

  private Step<RaceResult> step(String workload, RaceRunner runner, RaceSide side, int round) {
    long millis = workload.equals("window") ? 1500 : side.kind == RaceSide.Kind.GHC ? 8500 : 5000;
    Duration estimate = Duration.ofMillis(preset == Preset.QUICK ? 1000 : millis);
    return new Step<>(
        side.stepName(workload), round, estimate, workspace -> runner.run(workspace, side, round));
  }

  @Override
  public Optional<String> onRequest() {
    return Optional.of(STEPS);
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<String> omissions() {
    return preset == Preset.QUICK
        ? List.of(
            "The quick preset races at reduced sizes, where start-up and warm-up outweigh the"
                + " collectors. The race's targets are set for the default sizes.")
        : List.of();
  }

  @Override
  public List<Section> sections(List<Measured<RaceResult>> results, Optional<Spread> noiseFloorMs) {
    String command = command(preset, rounds);
    return List.of(new RaceSection(new RaceScores(results), command).build(noiseFloorMs));
  }
}
