package dev.gharial.runtime;

import static dev.gharial.runtime.HeapFixture.BOX;
import static dev.gharial.runtime.HeapFixture.LINK;
import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The special operations under {@code --checked}, and the misuses that are always refused. */
class SpecialMistakesTest extends SteppedHeap {
  @TempDir Path directory;

  @EachCollector
  void correctUseOfEveryOperationPassesTheChecks(String flags) {
    NativeProbe probe = new NativeProbe();
    with(
        "--checked " + flags,
        () -> {
          int box = m.push(f.box(7));
          WeakPointers weaks = m.weakPointers();
          Finalizer note = (own, environment) -> probe.calls.add(own.getWord(environment, 0));
          int weak = m.push(weaks.create(root(box), root(box), note, root(box)));
          assertThat(weaks.get(root(weak))).isEqualTo(root(box));
          weaks.finalizeNow(root(weak));
          long key = f.box(8);
          weaks.create(key, key, note, key);
          m.collect();
          weaks.awaitFinalizers();

          ForeignMemory memory = m.foreignMemory();
          assertThat(memory.segmentOf(memory.newPinnedBytes(9, 8)).byteSize()).isEqualTo(9);
          long foreign = memory.newForeignPointer(MemorySegment.ofAddress(9), probe.function);
          assertThat(memory.segmentOf(foreign).address()).isEqualTo(9);
          weaks.finalizeNow(memory.weakPointerOf(foreign));
          assertThat(probe.calls).containsExactly(7L, 8L, 9L);

          StableReferences stable = m.stableReferences();
          assertThat(stable.get(stable.newPointer(root(box)))).isEqualTo(root(box));
          int name = m.push(stable.nameOf(root(box)));
          assertThat(stable.nameOf(root(box))).isEqualTo(root(name));

          StaticObjects statics = m.staticObjects();
          long caf = statics.newCaf(statics.newReferenceTable(statics.construct(BOX, 1)));
          m.push(caf);
          statics.evaluateCaf(caf, root(box));
          m.collect();
          assertThat(statics.getCaf(caf)).isEqualTo(root(box));

          CompactRegions regions = m.compactRegions();
          int region = m.push(regions.create());
          long copy = regions.add(root(region), root(box));
          assertThat(regions.regionOf(copy)).isEqualTo(root(region));
          regions.save(copy, directory.resolve("box"));
          assertThat(f.unbox(regions.load(directory.resolve("box")))).isEqualTo(7);
        });
  }

  @Test
  void everyOperationThatMayMoveObjectsMakesReferencesStale() {
    with(
        "--checked",
        () -> {
          int box = m.push(f.box(7));
          int region = m.push(m.compactRegions().create());
          int copy = m.push(m.compactRegions().add(root(region), root(box)));
          int weak = m.push(m.weakPointers().create(root(box), root(box)));
          Path file = directory.resolve("box");
          for (Body mayMove :
              List.<Body>of(
                  () -> m.weakPointers().create(root(box), root(box)),
                  () -> m.weakPointers().finalizeNow(root(weak)),
                  () -> m.weakPointers().awaitFinalizers(),
                  () -> m.stableReferences().nameOf(root(box)),
                  () -> m.foreignMemory().newPinnedBytes(8, 8),
                  () ->
                      m.foreignMemory()
                          .newForeignPointer(MemorySegment.NULL, NativeProbe.libc("free")),
                  () -> m.compactRegions().create(),
                  () -> m.compactRegions().add(root(region), root(box)),
                  () -> m.compactRegions().addWithSharing(root(region), root(box)),
                  () -> m.compactRegions().save(root(copy), file),
                  () -> m.compactRegions().load(file))) {
            long stale = root(box);
            mayMove.run();
            refuses("stale reference", () -> m.getWord(stale, 0));
          }
        });
  }

  @Test
  void staleArgumentsAreRefused() {
    with(
        "--checked",
        () -> {
          long stale = f.box(7);
          long region = m.compactRegions().create();
          long caf = m.staticObjects().newCaf(NULL);
          refuses("stale", () -> m.weakPointers().create(stale, region));
          refuses("stale", () -> m.weakPointers().create(region, stale));
          refuses(
              "stale", () -> m.weakPointers().create(region, region, (own, unused) -> {}, stale));
          refuses("stale", () -> m.stableReferences().newPointer(stale));
          refuses("stale", () -> m.stableReferences().nameOf(stale));
          refuses("stale", () -> m.staticObjects().evaluateCaf(caf, stale));
          refuses("stale", () -> m.compactRegions().add(region, stale));
          refuses("stale", () -> m.foreignMemory().segmentOf(stale));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--checked"})
  void misuseIsNamedAndHarmsNothing(String flags) {
    with(
        flags,
        () -> {
          int box = m.push(f.box(7));
          refuses("expected WEAK", () -> m.weakPointers().get(root(box)));
          refuses("not NULL", () -> m.weakPointers().create(NULL, root(box)));
          refuses("not NULL", () -> m.weakPointers().create(root(box), NULL));
          refuses("expected STABLE_NAME", () -> m.stableReferences().numberOf(root(box)));
          refuses("not NULL", () -> m.stableReferences().nameOf(NULL));
          long freed = m.stableReferences().newPointer(root(box));
          m.stableReferences().free(freed);
          for (long pointer :
              new long[] {freed, freed + 1, 0, -1, 1L << 32 | freed, Long.MIN_VALUE}) {
            refuses("freed, or never existed", () -> m.stableReferences().get(pointer));
            refuses("freed, or never existed", () -> m.stableReferences().free(pointer));
          }
          StaticObjects statics = m.staticObjects();
          refuses("expected CAF", () -> statics.getCaf(root(box)));
          refuses("only to static", () -> statics.construct(LINK, root(box), 0));
          refuses("only to static", () -> statics.newCaf(root(box)));
          refuses(
              "only to static", () -> m.setPointer(statics.construct(LINK, NULL, 0), 0, root(box)));
          refuses("at most 4000 fields", () -> statics.newReferenceTable(new long[4001]));
          refuses("has 2 fields", () -> statics.construct(LINK, NULL));
          refuses("expected COMPACT", () -> m.compactRegions().add(root(box), root(box)));
          refuses(
              "in a compact region",
              () -> m.compactRegions().save(root(box), directory.resolve("x")));
          ForeignMemory memory = m.foreignMemory();
          for (int alignment : new int[] {0, 3, 8192, Integer.MIN_VALUE}) {
            refuses("power of two", () -> memory.newPinnedBytes(8, alignment));
          }
          refuses("length", () -> memory.newPinnedBytes(-1, 8));
          refuses("not pinned", () -> memory.segmentOf(m.newBytes(8, (byte) 0)));
          refuses(
              "needs a function",
              () -> memory.newForeignPointer(MemorySegment.NULL, MemorySegment.NULL));
          m.collect();
          assertThat(f.unbox(m.pop())).isEqualTo(7);
        });
  }

  private static void refuses(String message, Body mistake) {
    assertThatIllegalArgumentException().isThrownBy(mistake::run).withMessageContaining(message);
  }
}
