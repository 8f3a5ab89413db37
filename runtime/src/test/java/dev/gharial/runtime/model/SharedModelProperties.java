package dev.gharial.runtime.model;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.gharial.runtime.Crew;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/**
 * Runs random programs on several threads at once, which trade and share what they build through an
 * {@link Exchange}. There is one thread more than there are capabilities, so these change hands.
 */
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE, shrinking = ShrinkingMode.OFF)
class SharedModelProperties {
  private static final Duration LIMIT = Duration.ofSeconds(60);
  private static final int VISITS = 4;
  private static final int STEPS_PER_VISIT = 250;

  private static final List<Operation> WEIGHTED =
      Stream.of(Operation.values())
          .flatMap(each -> Stream.generate(() -> each).limit(each.weight))
          .toList();

  @Property(tries = 10)
  void copyingHeapMatchesEveryThreadsModel(
      @ForAll("copying") List<String> flags, @ForAll long seed) {
    assertTimeoutPreemptively(LIMIT, () -> run(HeapOptions.parse(flags), seed));
  }

  @Property(tries = 20)
  void nonmovingHeapMatchesEveryThreadsModel(
      @ForAll("nonmoving") List<String> flags, @ForAll long seed) {
    assertTimeoutPreemptively(LIMIT, () -> run(HeapOptions.parse(flags), seed));
  }

  private static void run(HeapOptions options, long seed) throws Exception {
    int capabilities = options.capabilities();
    Model all;
    try (Heap heap = Heap.open(options)) {
      Exchange exchange;
      try (Mutator mutator = heap.attach()) {
        exchange = new Exchange(new Actor(heap, options, mutator, false), capabilities + 1);
      }
      Semaphore free = new Semaphore(capabilities, true);
      AtomicInteger arrived = new AtomicInteger();
      Crew.run(
          capabilities + 1,
          thread -> {
            SplittableRandom random = new SplittableRandom(seed * 31 + thread);
            for (int visit = 0; visit < VISITS; visit++) {
              free.acquire();
              try (Mutator mutator = heap.attach()) {
                // Nobody starts until every capability has a running mutator.
                Crew.meet(mutator, arrived, capabilities);
                visit(new Actor(heap, options, mutator, false), exchange, random);
              } finally {
                free.release();
              }
            }
          });
      try (Mutator mutator = heap.attach()) {
        Actor actor = new Actor(heap, options, mutator, true);
        exchange.gather(actor);
        Comparison.requireSameGraph(actor);
        Reclamation.collectAndCheck(actor);
        all = actor.model;
      }
    }
    Weaks.requireReleasedByClosing(all);
  }

  private static void visit(Actor actor, Exchange exchange, SplittableRandom random) {
    exchange.take(actor);
    for (int step = 0; step < STEPS_PER_VISIT; step++) {
      actor.perform(WEIGHTED.get(random.nextInt(WEIGHTED.size())), random.nextInt());
      if (actor.oneIn(15)) {
        exchange.trade(actor);
      } else if (actor.oneIn(10)) {
        exchange.share(actor);
      }
    }
    Comparison.requireSameGraph(actor);
    exchange.leave(actor);
  }

  @Provide
  Arbitrary<List<String>> copying() {
    return RandomFlags.copying(RandomFlags.severalMutators());
  }

  @Provide
  Arbitrary<List<String>> nonmoving() {
    return RandomFlags.nonmoving(RandomFlags.severalMutators());
  }
}
