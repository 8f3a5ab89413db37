package dev.gharial.lab.stress.tight;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.Mutator;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class TenantTest {
  /** Arrays shrink as fast as small ones are added, so the roots run out before the room does. */
  @Test
  void growthReachesTheLimitWithEveryRootTaken() {
    List<String> flags = List.of("-M128m", "--warm-up=off");
    try (Heap heap = Heap.open(HeapOptions.parse(flags));
        Mutator mutator = heap.attach()) {
      TightRun run = new TightRun(heap, new Allowance(flags), 1);
      Tenant tenant = new Tenant(new Account(run, 0, mutator, new SplittableRandom(1)));
      tenant.grow(List.of(Kind.BYTE_ARRAY));
      assertThat(run.exhaustions()).hasSize(2);
      tenant.verify();
    }
  }
}
