package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.nonmoving.Phase;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The life and death of each special kind of heap object, as a weak pointer to it sees them. The
 * other kinds are in {@code WeakPointerTest}, {@code StableReferenceTest} and {@code
 * StaticObjectTest}.
 */
@ParameterizedClass
@EnumSource(SpecialLifetimesTest.Kind.class)
class SpecialLifetimesTest extends SteppedHeap {
  enum Kind {
    SMALL_PINNED,
    LARGE_PINNED,
    REGION,
    OBJECT_IN_REGION,
    FOREIGN_POINTER,
    STABLE_NAME
  }

  private static final long SECRET = 0x5ec2e7;

  @Parameter Kind kind;

  private final NativeProbe probe = new NativeProbe();
  private long identity;

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "-G1"})
  void diesYoung(String flags) {
    with(
        flags,
        () -> {
          long made = make();
          int watcher = m.push(m.weakPointers().create(made, made));
          m.collectMinor();
          boolean bornOld =
              switch (kind) {
                case REGION, OBJECT_IN_REGION -> !flags.equals("-G1");
                case SMALL_PINNED -> flags.equals("--nonmoving-gc");
                default -> false;
              };
          if (bornOld) {
            requireIntact(m.weakPointers().get(root(watcher)));
            m.collect();
          }
          requireDead(watcher);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"--nonmoving-gc", "--copying-gc", "-G1", "-G3 --bitmap=atomic"})
  void diesOld(String flags) {
    with(
        flags,
        () -> {
          int held = m.push(make());
          int watcher = m.push(m.weakPointers().create(root(held), root(held)));
          for (int i = 0; i < 3; i++) {
            m.collectMinor();
            requireIntact(root(held));
          }
          m.collect();
          m.collect();
          requireIntact(root(held));
          assertThat(m.weakPointers().get(root(watcher))).isEqualTo(root(held));
          m.setRoot(held, NULL);
          m.collect();
          requireDead(watcher);
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"PREPARING", "MARKING", "SYNCING", "CLEARING", "SWEEPING"})
  void survivesTheCycleThatItIsCreatedIn(Phase phase) {
    with(
        "--nonmoving-gc",
        () -> {
          f.cycles.start();
          f.cycles.runTo(phase);
          int held = m.push(make());
          int watcher = m.push(m.weakPointers().create(root(held), root(held)));
          m.collectMinor();
          m.collectMinor();
          f.cycles.finish();
          requireIntact(root(held));
          m.collect();
          requireIntact(root(held));
          m.setRoot(held, NULL);
          m.collect();
          requireDead(watcher);
        });
  }

  /** In {@code SYNCING} the marker has already looked at the key, and found it unreached. */
  @ParameterizedTest
  @CsvSource({"MARKING, byte", "SYNCING, byte", "SYNCING, atomic --mark-enqueue=node"})
  void survivesBeingFetchedDuringAMarkWhenNothingElseHoldsIt(Phase phase, String bitmap) {
    with(
        "--bitmap=" + bitmap,
        () -> {
          int held = m.push(make());
          int watcher = m.push(m.weakPointers().create(root(held), root(held)));
          m.collect();
          m.setRoot(held, NULL);
          f.cycles.start();
          f.cycles.runTo(phase);
          m.setRoot(held, m.weakPointers().get(root(watcher)));
          f.cycles.finish();
          assertThat(f.isMarked(root(held))).isTrue();
          requireIntact(root(held));
          assertThat(m.weakPointers().get(root(watcher))).isEqualTo(root(held));
        });
  }

  private long make() {
    return switch (kind) {
      case SMALL_PINNED, LARGE_PINNED -> {
        long bytes = m.foreignMemory().newPinnedBytes(kind == Kind.SMALL_PINNED ? 40 : 9000, 16);
        m.setLong(bytes, 32, SECRET);
        identity = m.foreignMemory().segmentOf(bytes).address();
        yield bytes;
      }
      case REGION, OBJECT_IN_REGION -> {
        m.push(m.compactRegions().create());
        long list = f.list(10);
        long region = m.pop();
        long copy = m.compactRegions().add(region, list);
        yield kind == Kind.REGION ? region : copy;
      }
      case FOREIGN_POINTER ->
          m.foreignMemory().newForeignPointer(MemorySegment.ofAddress(SECRET), probe.function);
      case STABLE_NAME -> {
        long name = m.stableReferences().nameOf(f.box(SECRET));
        identity = m.stableReferences().numberOf(name);
        yield name;
      }
    };
  }

  private void requireIntact(long ref) {
    switch (kind) {
      case SMALL_PINNED, LARGE_PINNED -> {
        assertThat(m.getLong(ref, 32)).isEqualTo(SECRET);
        assertThat(m.foreignMemory().segmentOf(ref).address()).isEqualTo(identity);
      }
      case REGION ->
          assertThat(m.compactRegions().size(ref)).isEqualTo(10 * HeapFixture.LINK_BYTES);
      case OBJECT_IN_REGION -> assertThat(f.lengthOf(ref)).isEqualTo(10);
      case FOREIGN_POINTER -> {
        assertThat(m.foreignMemory().segmentOf(ref).address()).isEqualTo(SECRET);
        assertThat(probe.calls).isEmpty();
      }
      case STABLE_NAME -> assertThat(m.stableReferences().numberOf(ref)).isEqualTo(identity);
    }
  }

  private void requireDead(int watcher) {
    assertThat(m.weakPointers().get(root(watcher))).isEqualTo(NULL);
    m.weakPointers().awaitFinalizers();
    assertThat(probe.calls).isEqualTo(kind == Kind.FOREIGN_POINTER ? List.of(SECRET) : List.of());
    m.popTo(0);
    m.collect();
    assertThat(f.liveBytesAfterCollecting()).isZero();
  }
}
