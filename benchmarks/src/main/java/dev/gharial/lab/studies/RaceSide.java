package dev.gharial.lab.studies;

import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.results.Series;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A runtime with its settings.
 *
 * @param multiple of the live data that the heap may take; zero for a side of the plain race
 */
record RaceSide(String name, Kind kind, List<String> flags, double multiple) {
  /** Gharial's best settings: one list for every workload. */
  static final RaceSide BEST = of("gharial-best", Kind.GHARIAL, "-A8m");

  static final RaceSide COPYING = likeGhc("gharial-copying", Kind.GHARIAL, "--copying-gc");
  static final RaceSide NONMOVING = likeGhc("gharial-nonmoving", Kind.GHARIAL, "--nonmoving-gc");
  static final RaceSide PAUSE_TARGET = of("gharial-pause-target", Kind.GHARIAL, Runs.PAUSE_TARGET);

  /** As an embedder opens a heap. Every other side waits for the collector to be compiled. */
  static final RaceSide NO_WAIT = of("gharial-no-wait", Kind.GHARIAL, "--warm-up=background");

  static final RaceSide GHC_COPYING = likeGhc("ghc-copying", Kind.GHC);
  static final RaceSide GHC_NONMOVING = likeGhc("ghc-nonmoving", Kind.GHC, "--nonmoving-gc");
  static final List<RaceSide> ROOMY = hotSpot("-roomy", Kind.JVM);
  static final List<RaceSide> TIGHT = hotSpot("-tight", Kind.TIGHT_JVM);

  /** One side for each collector. */
  static final List<RaceSide> COLLECTORS =
      Stream.concat(
              Stream.of(COPYING, NONMOVING, PAUSE_TARGET, GHC_COPYING, GHC_NONMOVING),
              ROOMY.stream())
          .toList();

  /** In the order of the race's first round. */
  static final List<RaceSide> ALL =
      Stream.of(List.of(BEST, NO_WAIT), COLLECTORS, TIGHT).flatMap(List::stream).toList();

  enum Kind {
    GHARIAL,
    GHC,
    JVM,
    /** Has the memory that {@link RaceSide#NONMOVING} took, whose flags are the defaults. */
    TIGHT_JVM
  }

  private static RaceSide of(String name, Kind kind, String... flags) {
    return new RaceSide(name, kind, List.of(flags), 0);
  }

  /**
   * The two runtimes' defaults differ, so both are given the nursery and the least old generation.
   */
  private static RaceSide likeGhc(String name, Kind kind, String... flags) {
    return new RaceSide(
        name, kind, Stream.concat(Stream.of(flags), Stream.of("-A4m", "-O4m")).toList(), 0);
  }

  private static List<RaceSide> hotSpot(String suffix, Kind kind) {
    return List.of(
        of("g1" + suffix, kind, "-XX:+UseG1GC"),
        of("zgc" + suffix, kind, "-XX:+UseZGC"),
        of("shenandoah" + suffix, kind, "-XX:+UseShenandoahGC"),
        of("parallel" + suffix, kind, "-XX:+UseParallelGC"));
  }

  /** The name without the size of the heap. */
  String collector() {
    return name.replace("-roomy", "");
  }

  /** What follows a side's name beside a ratio: GHC's version in brackets, or nothing. */
  String version(Results results) {
    return Runs.WORKLOADS.stream()
        .filter(workload -> kind == Kind.GHC)
        .flatMap(workload -> results.of(step(workload), RaceResult.class).stream())
        .findFirst()
        .map(run -> " (" + run.runtime() + ")")
        .orElse("");
  }

  /** The collector, with GHC's version if it is one of GHC's. */
  String label(Results results) {
    return collector() + version(results);
  }

  RaceSide within(double times) {
    return new RaceSide(collector() + "/" + Figures.number(times) + "x", kind, flags, times);
  }

  String step(String workload) {
    return "peers/" + workload + "/" + name;
  }

  /** Why the side did not finish, if that happened in any round. */
  Optional<String> problem(Results results, String workload) {
    return results.of(step(workload), RaceResult.class).stream()
        .flatMap(result -> Stream.ofNullable(result.problem()))
        .findFirst();
  }

  /** A side that once failed to finish has no figures: its other runs would flatter it. */
  Series figure(Results results, String workload, Metric metric) {
    return problem(results, workload).isPresent()
        ? Series.NONE
        : results.series(step(workload), metric);
  }

  @Override
  public String toString() {
    return name;
  }
}
