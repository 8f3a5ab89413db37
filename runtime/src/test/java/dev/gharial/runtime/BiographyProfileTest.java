package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapProfile.pushList;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.HeapProfile.EachCollector;
import dev.gharial.runtime.stepping.Cycles;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code -hb}. */
class BiographyProfileTest {
  @TempDir Path folder;

  private static void walk(Mutator m, int list) {
    long link = m.getRoot(list);
    while (link != Mutator.NULL) {
      link = m.getPointer(link, 0);
    }
  }

  @EachCollector
  void listLagsIsUsedDragsAndDies(String flags) {
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hb -DS " + flags,
            m -> {
              m.push(m.foreignMemory().newPinnedBytes(64, 8));
              int unused = m.push(m.newBytes(100_000, (byte) 0));
              int list = pushList(m, 1000);
              m.collect();
              walk(m, list);
              m.collect();
              m.setRoot(unused, Mutator.NULL);
              m.collect();
              walk(m, list);
              m.collect();
              m.collect();
              m.collect();
              m.popTo(list);
              m.collect();
            });
    assertThat(profile.band("LAG")).containsExactly(24_000L, 0L, 0L, 0L, 0L, 0L, 0L);
    assertThat(profile.band("USE")).containsExactly(0L, 24_000L, 24_000L, 24_000L, 0L, 0L, 0L);
    assertThat(profile.band("DRAG")).containsExactly(0L, 0L, 0L, 0L, 24_000L, 24_000L, 0L);
    assertThat(profile.band("VOID")).containsExactly(100_016L, 100_016L, 0L, 0L, 0L, 0L, 0L);
    assertThat(profile.band("INHERENT_USE")).containsOnly(80L);
  }

  @EachCollector
  void whatIsAliveAtTheEndIsToldTooAtTheSizeThatItHad(String flags) {
    HeapProfile profile =
        HeapProfile.of(
            folder,
            "-hb " + flags,
            m -> {
              pushList(m, 10);
              int bytes = m.push(m.newBytes(1000, (byte) 0));
              m.collect();
              m.shrinkBytes(m.getRoot(bytes), 104);
              m.collect();
              m.collect();
            });
    assertThat(profile.band("VOID")).containsExactly(240L, 240L, 240L);
    assertThat(profile.band("LAG")).containsExactly(1016L, 0L, 0L);
    assertThat(profile.band("USE")).containsExactly(0L, 120L, 0L);
    assertThat(profile.band("DRAG")).containsExactly(0L, 0L, 120L);
  }

  @Test
  void useDuringMarkingComesAfterThatCensus() {
    try (Heap heap = HeapProfile.open(folder, "-hb --collector-thread=off --aging=on");
        Mutator m = heap.attach()) {
      Cycles cycles = new Cycles(m);
      int old = pushList(m, 1000);
      m.collect();
      int young = pushList(m, 100);
      cycles.startMarking();
      walk(m, old);
      m.popTo(young);
      m.collectMinor();
      cycles.finish();
      m.collect();
    }
    HeapProfile profile = HeapProfile.read(folder);
    assertThat(profile.band("LAG")).containsExactly(24_000L, 24_000L, 0L);
    assertThat(profile.band("VOID")).containsExactly(0L, 2400L, 0L);
    assertThat(profile.band("USE")).containsExactly(0L, 0L, 24_000L);
  }

  /** Cells and chunks are reused many times, so a death that was missed or doubled would show. */
  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "-G3"})
  void stagesAddUpToTheCensusByType(String flags) {
    assertThat(churn("-hb " + flags)).hasSize(40).isEqualTo(churn("-hT " + flags));
  }

  private List<Long> churn(String flags) {
    try (Heap heap = HeapProfile.open(folder, "--collector-thread=off --aging=on " + flags);
        Mutator m = heap.attach()) {
      Cycles cycles = new Cycles(m);
      SplittableRandom random = new SplittableRandom(1);
      int table = m.push(m.newArray(500, Mutator.NULL));
      for (int round = 0; round < 40; round++) {
        cycles.start();
        for (int i = 0; i < 300; i++) {
          long object =
              switch (random.nextInt(3)) {
                case 0 -> m.newVariable(m.construct(BOX, i));
                case 1 -> m.newBytes(random.nextInt(5000), (byte) 0);
                default -> m.foreignMemory().newPinnedBytes(random.nextInt(200), 8);
              };
          m.setElement(m.getRoot(table), random.nextInt(500), object);
        }
        if (heap.storage.settings.nonmoving()) {
          m.collectMinor();
        }
        cycles.finish();
      }
    }
    return HeapProfile.read(folder).totals();
  }

  /** The numbers are read as the list is built. It is summed, and then kept for its first cell. */
  @EachCollector
  void lazyProgramShowsItsDrag(String flags) {
    HeapProfile profile =
        HeapProfile.ofProgram(
            folder,
            "-hb -DS " + flags,
            """
            build n xs = if n == 0 then xs else n `seq` build (n - 1) (n : xs)
            main = do
              xs <- build 5000 []
              performGC ()
              print (sum xs)
              performGC ()
              performGC ()
              print (null xs)
              performGC ()
            """,
            "12502500\nFalse\n");
    assertThat(kilobytes(profile, "LAG")).containsExactly(120L, 0L, 0L, 0L);
    assertThat(kilobytes(profile, "USE")).containsExactly(80L, 200L, 0L, 0L);
    assertThat(kilobytes(profile, "DRAG")).containsExactly(0L, 0L, 200L, 0L);
    assertThat(kilobytes(profile, "VOID")).containsOnly(0L);
  }

  private static List<Long> kilobytes(HeapProfile profile, String band) {
    return profile.band(band).stream().map(bytes -> Math.round((double) bytes / 1000)).toList();
  }
}
