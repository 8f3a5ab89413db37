package dev.gharial.runtime.model;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.gharial.kernels.memory.Prefetch;
import dev.gharial.kernels.sweep.Sweep;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;

/** Runs random programs on a heap with random flags, and on a plain Java model of it. */
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class ModelProperties {
  private static final Duration LIMIT = Duration.ofSeconds(60);

  record Step(Operation operation, int seed) {
    @Override
    public String toString() {
      return operation + ":" + seed;
    }
  }

  @Property(tries = 30)
  void copyingHeapMatchesTheModel(
      @ForAll("copying") List<String> flags, @ForAll("programs") List<Step> program) {
    run(flags, program);
  }

  @Property(tries = 80)
  void nonmovingHeapMatchesTheModel(
      @ForAll("nonmoving") List<String> flags, @ForAll("programs") List<Step> program) {
    run(flags, program);
  }

  private static void run(List<String> flags, List<Step> program) {
    assertTimeoutPreemptively(
        LIMIT,
        () -> {
          try (Heap heap = Heap.open(HeapOptions.parse(flags));
              Mutator mutator = heap.attach()) {
            Actor actor = new Actor(heap, mutator);
            program.forEach(step -> actor.perform(step.operation(), step.seed()));
            Comparison.requireSameGraph(actor);
            Comparison.requireGarbageReclaimed(actor);
          }
        });
  }

  @Provide
  Arbitrary<List<Step>> programs() {
    Arbitrary<Operation> operations =
        Arbitraries.frequency(
            Stream.of(Operation.values()).map(each -> Tuple.of(each.weight, each)).toList());
    Arbitrary<Integer> seeds =
        Arbitraries.integers().between(0, 999_999).withDistribution(RandomDistribution.uniform());
    return Combinators.combine(operations, seeds)
        .as(Step::new)
        .list()
        .ofMaxSize(2500)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Provide
  Arbitrary<List<String>> copying() {
    return flags(List.of(oneOf("--copying-gc"), oneOf("-G1", "-G2", "-G3", "-G4")));
  }

  @Provide
  Arbitrary<List<String>> nonmoving() {
    String prefetching = Prefetch.AVAILABLE ? "--mark-loop=fifo" : "--mark-loop=batch";
    String widest = Sweep.VECTOR.isAvailable() ? "--sweep=vector" : "--sweep=word";
    return flags(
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
            oneOf("--collector-thread=off", "--collector-thread=on"),
            oneOf("", "--sync-budget=1")));
  }

  private static Arbitrary<List<String>> flags(List<Arbitrary<String>> particular) {
    Stream<Arbitrary<String>> common =
        Stream.of(
            oneOf("--warm-up=off"),
            oneOf("-A32k", "-A64k", "-A1m"),
            oneOf("", "-O0", "-O0 -F1.1"),
            oneOf("--aging=auto", "--aging=on", "--aging=off"),
            oneOf("--eager-promotion=on", "--eager-promotion=off"),
            oneOf("--prefault=off", "--prefault=on"),
            oneOf("", "-DS"),
            oneOf("", "", "--checked"));
    return Combinators.combine(Stream.concat(particular.stream(), common).toList())
        .as(chosen -> Arrays.asList(String.join(" ", chosen).trim().split(" +")));
  }

  private static Arbitrary<String> oneOf(String... choices) {
    return Arbitraries.of(choices);
  }
}
