package dev.gharial.runtime;

import static dev.gharial.runtime.MachineFixture.STEPPED;
import static dev.gharial.runtime.MachineFixture.assertPrints;
import static dev.gharial.runtime.MachineFixture.watch;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.kernels.layout.ClosureType;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.Refs;
import dev.gharial.kernels.layout.Thunks;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.runtime.nonmoving.NonmovingCollector;
import dev.gharial.runtime.objects.Allocation;
import dev.gharial.runtime.plan.Plans;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the marker's evaluation of a selector cuts out is kept for one cycle, but is not live. */
class DeferredSelecteesTest {
  private static final long ARRAY_BYTES = 10_000_000;
  private static final Shape TWO_POINTERS = Shape.of("Two", 2, 0);

  /** Leaves {@code small} as a young selector of an old pair, which also holds a big array. */
  private static final String PAIR =
      """
      main = do
        pair <- do { big <- newByteArray# %d; n <- newIORef 7; (big, n) }
        performGC ()
        let { (_, small) = pair }
      """
          .formatted(ARRAY_BYTES);

  @ParameterizedTest
  @ValueSource(strings = {"", "--mark-enqueue=node", "--mark-loop=plain", "--mark-threads=2"})
  void isMarkedButDoesNotLast(String flags) {
    Map<String, Long> live = new HashMap<>();
    Map<String, Long> lasting = new HashMap<>();
    watch(
        STEPPED + " " + flags,
        PAIR
            + """
              performGC ()
              putStrLn "cut"
              performGC ()
              putStrLn "freed"
              print (readIORef small)
            """,
        (heap, line) -> {
          live.put(line, Plans.collectorOf(heap.storage).liveBytes());
          lasting.put(line, Plans.collectorOf(heap.storage).lastingBytes());
        });
    assertThat(live).containsKey("7");
    assertThat(live.get("cut")).isGreaterThan(ARRAY_BYTES);
    assertThat(lasting.get("cut")).isBetween(1L, ARRAY_BYTES / 100);
    assertThat(lasting.get("freed")).isEqualTo(live.get("freed")).isLessThan(ARRAY_BYTES / 100);
  }

  @Test
  void selecteeThatIsAlsoHeldElsewhereLasts() {
    watch(
        STEPPED,
        PAIR
            + """
              performGC ()
              print (readIORef small + sizeofByteArray# (fst pair))
            """,
        (heap, line) -> {
          assertThat(line).isEqualTo(String.valueOf(ARRAY_BYTES + 7));
          assertThat(Plans.collectorOf(heap.storage).lastingBytes()).isGreaterThan(ARRAY_BYTES);
        });
  }

  /** The marker runs dry while the only other way to the array is in a mutator's barrier chunk. */
  @Test
  void selecteeThatAMutatorHasYetToHandOverLasts() {
    try (HeapFixture f = HeapFixture.stepped("-DS -O1g")) {
      Mutator m = f.mutator;
      int variable = m.push(m.newVariable(m.newBytes((int) ARRAY_BYTES, (byte) 0)));
      int pair =
          m.push(
              m.construct(TWO_POINTERS, m.getVariable(m.getRoot(variable)), m.getRoot(variable)));
      m.setRoot(pair, secondOf(f, pair));
      m.collect();
      f.heap.storage.plan.enableShortCuts(true);
      f.cycles.startMarking();
      m.setVariable(m.getRoot(variable), Mutator.NULL);
      f.cycles.finish();

      assertThat(MachineFixture.typeOf(m.getRoot(pair))).isEqualTo(ClosureType.INDIRECTION);
      assertThat(Plans.collectorOf(f.heap.storage).lastingBytes()).isGreaterThan(ARRAY_BYTES);
    }
  }

  private static long secondOf(HeapFixture f, int pairRoot) {
    long bytes = (long) Header.words(Thunks.SELECTOR) * Long.BYTES;
    long selector =
        Allocation.of(f.heap.storage.allocator, f.capability(), null)
            .zeroed(Thunks.SELECTOR, bytes);
    long pair = f.mutator.getRoot(pairRoot);
    Memory.store(Refs.field(selector, Thunks.SELECTEE), pair);
    Memory.store(
        Refs.field(selector, Thunks.SELECTION),
        Thunks.selection(Memory.load(Refs.address(pair)), 1, 0));
    return selector;
  }

  @Test
  void isFreedBeforeTheHeapCountsAsExhausted() {
    assertPrints(
        STEPPED + " -O1g -M20m --compaction=off",
        PAIR
            + """
              second <- newByteArray# 10000000
              print (readIORef small + sizeofByteArray# second)
            """,
        "10000007");
  }

  /** Each line gives the collector all the time that it can use, so no clock has a say. */
  @ParameterizedTest
  @ValueSource(strings = {"-F2", "-F4", "-F4 --size-classes=pow2", "-F4 -H"})
  void wadlersLeakStaysAtTheLeastSizeOfTheOldGeneration(String flags) {
    long[] most = {0};
    long[] cycles = {0};
    watch(
        STEPPED + " -A128k -O128k --pacing=growth --aging=off " + flags,
        """
        split xs = case xs of
          x : rest -> if x == 0 then ([], rest) else let (front, back) = split rest in (x : front, back)
        patch xs = let (front, back) = split xs in front ++ back
        main = forM_ (patch ([1 .. 100000] ++ [0])) (\\x -> when (rem x 50 == 0) (print x))
        """,
        (heap, line) -> {
          NonmovingCollector old = Plans.collectorOf(heap.storage);
          boolean more = true;
          while (more) {
            more = heap.storage.plan.cycles().step();
          }
          most[0] = Math.max(most[0], old.occupiedBytes());
          cycles[0] = old.cyclesFinished();
        });
    assertThat(most[0]).isLessThan(256 << 10);
    assertThat(cycles[0]).isGreaterThan(10);
  }
}
