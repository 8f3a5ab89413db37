package dev.gharial.lab.stress.tight;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HoldingTest {
  private static final long BUDGET = 512 << 10;

  /** A model that counts too little reports a rightful exhaustion as false, but only rarely. */
  @ParameterizedTest
  @EnumSource
  void ledgerCountsAtLeastWhatTheHeapFindsLive(Kind kind) {
    for (String collector : List.of("--nonmoving-gc", "--copying-gc")) {
      List<String> flags = List.of(collector, "-M96m", "--warm-up=off");
      try (Heap heap = Heap.open(HeapOptions.parse(flags));
          Mutator mutator = heap.attach()) {
        TightRun run = new TightRun(heap, new Allowance(flags), 1);
        Account account = new Account(run, 0, mutator, new SplittableRandom(1));
        int root = mutator.push(Mutator.NULL);
        mutator.push(Mutator.NULL);
        mutator.collect();
        long empty = heap.statistics().liveBytes();
        for (int i = 0; i < 12; i++) {
          Holding holding = kind.create(account, root);
          holding.build(kind.within(BUDGET));
          for (int change = 0; change < 4; change++) {
            holding.change(kind.within(BUDGET));
          }
          // What a finalizer releases is live until the collection after it.
          mutator.collect();
          mutator.weakPointers().awaitFinalizers();
          mutator.collect();
          assertThat(heap.statistics().liveBytes() - empty)
              .as("%s, holding %s", collector, i)
              .isLessThanOrEqualTo(run.ledger.totalBytes());
          holding.drop();
        }
      }
    }
  }
}
