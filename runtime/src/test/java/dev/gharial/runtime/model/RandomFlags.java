package dev.gharial.runtime.model;

import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.kernels.sweep.Sweep;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** The runtime flags that the model runs under. */
final class RandomFlags {
  private RandomFlags() {}

  static List<Arbitrary<String>> oneMutator() {
    return List.of(
        oneOf("-N1", "-N1", "-N2 -qn2", "-N3 -qn3", "-N4 -qn2"),
        oneOf("-A32k", "-A64k", "-A1m"),
        oneOf("", "-DS"));
  }

  /** The checker's pauses hide some races, so a few runs go without it. */
  static List<Arbitrary<String>> severalMutators() {
    return List.of(
        oneOf("-N2 -qn1", "-N2 -qn2", "-N3 -qn3", "-N4 -qn2", "-N4 -qn4"),
        oneOf("-A32k", "-A64k"),
        oneOf("-DS", "-DS", ""));
  }

  static Arbitrary<List<String>> copying(List<Arbitrary<String>> threads) {
    return flags(threads, List.of(oneOf("--copying-gc"), oneOf("-G1", "-G2", "-G3", "-G4")));
  }

  static Arbitrary<List<String>> nonmoving(List<Arbitrary<String>> threads) {
    String prefetching = Prefetch.AVAILABLE ? "--mark-loop=fifo" : "--mark-loop=batch";
    String widest = Sweep.VECTOR.isAvailable() ? "--sweep=vector" : "--sweep=word";
    return flags(
        threads,
        List.of(
            oneOf("-G2", "-G2", "-G3", "-G4"),
            oneOf("--bitmap=byte", "--bitmap=atomic"),
            oneOf(
                "--mark-loop=plain",
                "--mark-loop=batch",
                prefetching,
                prefetching + " --prefetch-depth=3"),
            oneOf("--mark-enqueue=edge", "--mark-enqueue=node"),
            oneOf("--sweep=scalar", "--sweep=word", widest),
            oneOf("--size-classes=dense", "--size-classes=pow2"),
            oneOf(
                "--compaction=always",
                "--compaction=always",
                "--compaction=auto",
                "--compaction=off"),
            oneOf("--collector-thread=off", "--collector-thread=on"),
            oneOf("", "--mark-threads=2", "--mark-threads=3"),
            oneOf("", "--sync-budget=1")));
  }

  /** Checks the heap at every collection, starts cycles early, and compacts in each of them. */
  static Arbitrary<List<String>> compacting(List<Arbitrary<String>> threads) {
    return nonmoving(threads)
        .map(
            drawn ->
                Stream.concat(drawn.stream(), Stream.of("-DS", "-O0", "--compaction=always"))
                    .toList());
  }

  private static Arbitrary<List<String>> flags(
      List<Arbitrary<String>> threads, List<Arbitrary<String>> particular) {
    Stream<Arbitrary<String>> common =
        Stream.of(
            oneOf("--warm-up=off"),
            oneOf("", "-O0", "-O0 -F1.1"),
            oneOf("--aging=auto", "--aging=on", "--aging=off"),
            oneOf("--eager-promotion=on", "--eager-promotion=off"),
            oneOf("--prefault=off", "--prefault=on"),
            oneOf("", "", "-qg", "-qg1"),
            oneOf("", "", "-n32k", "-H4m -n64k", "-AL16k"),
            oneOf("", "", "--checked"));
    return Combinators.combine(
            Stream.of(particular.stream(), threads.stream(), common).flatMap(each -> each).toList())
        .as(chosen -> Arrays.asList(String.join(" ", chosen).trim().split(" +")));
  }

  private static Arbitrary<String> oneOf(String... choices) {
    return Arbitraries.of(choices);
  }
}
