package dev.gharial.lab.suite.race;

import java.util.List;
import java.util.Locale;

/** A runtime with its settings, in the order of the race's first round. */
enum RaceSide {
  /** Gharial's best settings: one list for every workload. Its peak heap sizes the tight heaps. */
  BEST(Kind.GHARIAL, "-A8m"),
  COPYING(Kind.GHARIAL, "--copying-gc", "-A4m"),
  NONMOVING(Kind.GHARIAL, "--nonmoving-gc", "-A4m"),
  PAUSE_TARGET(Kind.GHARIAL, "--pause-target=1ms"),
  GHC_COPYING(Kind.GHC, "-A4m"),
  GHC_NONMOVING(Kind.GHC, "--nonmoving-gc", "-A4m"),
  G1_ROOMY(Kind.ROOMY_JVM, "-XX:+UseG1GC"),
  ZGC_ROOMY(Kind.ROOMY_JVM, "-XX:+UseZGC"),
  SHENANDOAH_ROOMY(Kind.ROOMY_JVM, "-XX:+UseShenandoahGC"),
  PARALLEL_ROOMY(Kind.ROOMY_JVM, "-XX:+UseParallelGC"),
  G1_TIGHT(Kind.TIGHT_JVM, "-XX:+UseG1GC"),
  ZGC_TIGHT(Kind.TIGHT_JVM, "-XX:+UseZGC"),
  SHENANDOAH_TIGHT(Kind.TIGHT_JVM, "-XX:+UseShenandoahGC"),
  PARALLEL_TIGHT(Kind.TIGHT_JVM, "-XX:+UseParallelGC");

  static final List<RaceSide> ALL = List.of(values());

  enum Kind {
    GHARIAL,
    GHC,
    ROOMY_JVM,
    /** Has the memory that {@link RaceSide#BEST} took. */
    TIGHT_JVM
  }

  final Kind kind;
  final List<String> flags;

  RaceSide(Kind kind, String... flags) {
    this.kind = kind;
    this.flags = List.of(flags);
  }

  String stepName(String workload) {
    return "peers/" + workload + "/" + this;
  }

  @Override
  public String toString() {
    String name = name().toLowerCase(Locale.ROOT).replace('_', '-');
    return kind == Kind.GHARIAL ? "gharial-" + name : name;
  }
}
