package dev.gharial.runtime.model;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.time.Duration;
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

  @Property(tries = 20)
  void heapThatCompactsInEveryCycleMatchesTheModel(
      @ForAll("compacting") List<String> flags, @ForAll("programs") List<Step> program) {
    run(flags, program);
  }

  private static void run(List<String> flags, List<Step> program) {
    assertTimeoutPreemptively(
        LIMIT,
        () -> {
          HeapOptions options = HeapOptions.parse(flags);
          Model model;
          try (Heap heap = Heap.open(options);
              Mutator mutator = heap.attach()) {
            Actor actor = new Actor(heap, options, mutator, true);
            actor.begin();
            model = actor.model;
            program.forEach(step -> actor.perform(step.operation(), step.seed()));
            Comparison.requireSameGraph(actor);
            Reclamation.collectAndCheck(actor);
          }
          Weaks.requireReleasedByClosing(model);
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
    return RandomFlags.copying(RandomFlags.oneMutator());
  }

  @Provide
  Arbitrary<List<String>> compacting() {
    return RandomFlags.compacting(RandomFlags.oneMutator());
  }

  @Provide
  Arbitrary<List<String>> nonmoving() {
    return RandomFlags.nonmoving(RandomFlags.oneMutator());
  }
}
