package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Memory that finalizers will free counts towards collecting. */
class ForeignBytesTest {
  private static final int MIB = 1 << 20;

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void buffersThatDieOldAreFreedThoughTheHeapHardlyGrows(String collector) {
    int kept = 8;
    AtomicInteger held = new AtomicInteger();
    int most = 0;
    try (HeapFixture f = HeapFixture.stepped("-M64m " + collector)) {
      Mutator m = f.mutator;
      m.push(m.newArray(kept, NULL));
      for (int i = 0; i < 500; i++) {
        long key = f.box(i);
        m.setElement(m.getRoot(0), i % kept, key);
        long weak =
            m.weakPointers().create(key, key, (other, environment) -> held.decrementAndGet(), NULL);
        most = Math.max(most, held.incrementAndGet());
        assertThat(m.foreignMemory().declareBytes(weak, MIB)).isTrue();
        m.weakPointers().awaitFinalizers();
      }
    }
    assertThat(most).isBetween(kept, 128);
  }

  @Test
  void onlyALiveWeakPointerWithAFinalizerTakesADeclaration() {
    try (HeapFixture f = new HeapFixture("--checked")) {
      Mutator m = f.mutator;
      m.push(f.box(0));
      m.push(m.weakPointers().create(m.getRoot(0), m.getRoot(0)));
      m.push(m.weakPointers().create(m.getRoot(0), m.getRoot(0), (other, environment) -> {}, NULL));
      assertThat(m.foreignMemory().declareBytes(m.getRoot(1), 1)).isFalse();
      assertThatThrownBy(() -> m.foreignMemory().declareBytes(m.getRoot(2), -1))
          .hasMessageContaining("from 0 to");
      m.weakPointers().finalizeNow(m.getRoot(2));
      assertThat(m.foreignMemory().declareBytes(m.getRoot(2), 1)).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
  void foreignPointersOfALazyProgramBringOnCollections(String collector) {
    try (Heap heap = MachineFixture.open("-M64m " + collector)) {
      MachineFixture.assertPrints(
          heap,
          "main = do { replicateM_ 200 (\\_ -> mallocForeignPtrBytes# 1000000); print 1 }\n",
          "1");
      assertThat(heap.statistics().minorCollections()).isGreaterThan(20);
    }
  }
}
