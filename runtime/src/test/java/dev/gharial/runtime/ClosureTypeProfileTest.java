package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapProfile.pushList;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.HeapProfile.EachCollector;
import dev.gharial.runtime.stepping.Cycles;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code -hT}, and when censuses are taken. */
class ClosureTypeProfileTest {
  @TempDir Path folder;

  @EachCollector
  void knownHeapGivesKnownBytesPerBand(String flags) {
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hT -DS " + flags,
            m -> {
              pushList(m, 10_000);
              int kept = m.push(m.newVariable(m.construct(BOX, 1)));
              m.push(m.newSmallArray(10, m.staticObjects().construct(BOX, 2)));
              m.push(m.newBytes(100_000, (byte) 0));
              m.push(m.newBytes(16, (byte) 0));
              m.push(m.foreignMemory().newPinnedBytes(64, 8));
              m.push(m.foreignMemory().newPinnedBytes(32, 8));
              m.popTo(pushList(m, 5_000));
              m.collect();
              m.popTo(kept);
              m.collect();
            });
    assertThat(profile.samples())
        .containsExactly(
            Map.of(
                "Link", 240_000L,
                "Box", 16L,
                "MUT_VAR", 16L,
                "SMALL_MUT_ARR_PTRS", 96L,
                "ARR_WORDS", 100_016L + 32 + 80 + 48),
            Map.of("Link", 240_000L));
  }

  @EachCollector
  void regionIsOneBandOfItsContents(String flags) {
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hT " + flags,
            m -> {
              int list = pushList(m, 1000);
              long region = m.compactRegions().create();
              m.setRoot(list, m.compactRegions().add(region, m.getRoot(list)));
              m.collect();
            });
    assertThat(profile.samples()).containsExactly(Map.of("COMPACT_NFDATA", 24_000L + 40));
  }

  @Test
  void concurrentCensusIsOfTheSnapshotWithItsYoungObjects() {
    try (Heap heap = HeapProfile.open(folder, "-hT --collector-thread=off --aging=on");
        Mutator m = heap.attach()) {
      Cycles cycles = new Cycles(m);
      int old = pushList(m, 1000);
      m.collect();
      pushList(m, 200);
      cycles.startMarking();
      m.setRoot(old, Mutator.NULL);
      pushList(m, 30);
      m.collectMinor();
      m.collectMinor();
      cycles.finish();
      m.collect();
    }
    assertThat(HeapProfile.read(folder).band("Link"))
        .containsExactly(1000 * 24L, 1200 * 24L, 230 * 24L);
  }

  @EachCollector
  void lazyProgramShowsItsConstructorsAndThunks(String flags) {
    HeapProfile profile =
        HeapProfile.ofProgram(
            folder,
            "-hT " + flags,
            """
            data Chain = End | Chain value rest
            build n rest = if n == 0 then rest else build (n - 1) (Chain (quot 7 (id n)) rest)
            count c n = case c of { End -> n; Chain _ rest -> n `seq` count rest (n + 1) }
            main = do
              chain <- build 1000 End
              performGC ()
              print (count chain 0)
            """,
            "1000\n");
    assertThat(profile.band("Chain")).containsExactly(24_000L);
    assertThat(profile.band("THUNK")).containsExactly(32_000L);
    assertThat(profile.samples().getFirst()).containsKeys("TSO", "STACK");
  }

  @EachCollector
  void noCensusIsTakenBeforeTheIntervalHasPassed(String flags) {
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hT -i1000 " + flags,
            m -> {
              pushList(m, 1000);
              m.collect();
            });
    assertThat(profile.samples()).isEmpty();
  }

  @Test
  void censusesAreAnIntervalApart() {
    long start = System.nanoTime();
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hT -i0.02 --copying-gc",
            m -> {
              pushList(m, 10);
              while (HeapProfile.samplesOf(folder.resolve("test.hp")).size() < 4) {
                m.collectMinor();
              }
            });
    assertThat(System.nanoTime() - start).isGreaterThan(60_000_000);
    assertThat(profile.band("Link")).containsExactly(240L, 240L, 240L);
  }
}
