package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every way to take memory keeps to {@code -M}, and is refused only for live data. */
@ParameterizedClass
@ValueSource(strings = {"--nonmoving-gc", "--copying-gc"})
class LimitTest {
  private static final int MIB = 1 << 20;
  private static final long LIMIT = 32 * MIB;
  private static final Shape CONS = Shape.of("Cons", 2, 0);

  @Parameter String collector;

  private void within(String flags, Consumer<HeapFixture> body) {
    try (HeapFixture f = new HeapFixture("-M32m " + collector + flags)) {
      body.accept(f);
      assertThat(f.statistics().peakHeapBytes()).isLessThanOrEqualTo(LIMIT);
    }
  }

  private static void assertExhausts(HeapFixture f, Runnable step) {
    assertThatThrownBy(
            () -> {
              while (f.statistics().peakHeapBytes() <= LIMIT) {
                for (int i = 0; i < 100; i++) {
                  step.run();
                }
              }
            })
        .isInstanceOf(HeapExhaustedException.class)
        .hasMessageContainingAll("-M32m", "live", "waste", "pinned", "metadata");
    assertThat(f.statistics().peakHeapBytes()).isGreaterThan(LIMIT * 3 / 4);
  }

  @Test
  void regionIsChargedItsWholeChunk() {
    within(
        "",
        f -> {
          CompactRegions regions = f.mutator.compactRegions();
          assertExhausts(
              f,
              () -> {
                int region = f.mutator.push(regions.create());
                long box = f.box(1);
                regions.add(f.mutator.getRoot(region), box);
              });
        });
  }

  @Test
  void staticObjectsAreCharged() {
    Shape wide = Shape.of("Wide", 0, 100);
    within(
        "", f -> assertExhausts(f, () -> f.mutator.staticObjects().construct(wide, new long[100])));
  }

  @Test
  void rootsAndStablePointersAreCharged() {
    within(
        "",
        f -> {
          assertExhausts(f, () -> f.mutator.push(NULL));
          f.mutator.popTo(0);
          f.mutator.safepoint();
          assertExhausts(f, () -> f.mutator.stableReferences().newPointer(NULL));
        });
  }

  @Test
  void garbageGivesWayToWhatIsTakenBetweenSafepoints() {
    within(
        " -O1g",
        f -> {
          f.mutator.push(f.mutator.newBytes(22 * MIB, (byte) 0));
          f.mutator.collect();
          f.mutator.pop();
          for (int i = 0; i < 22 * MIB / Long.BYTES; i++) {
            f.mutator.push(NULL);
            if (i % 10_000 == 0) {
              f.mutator.safepoint();
            }
          }
        });
  }

  @Test
  void runOfWritesThatFindsNoRoomIsRefusedAndLosesNothing() {
    within(
        "",
        f -> {
          Mutator m = f.mutator;
          int slots = collector.contains("copying") ? 3_600_000 : 3_200_000;
          m.push(m.newArray(slots, NULL));
          m.collect();
          long box = f.box(7);
          int[] written = {0};
          assertThatThrownBy(
                  () -> {
                    for (; written[0] < slots; written[0]++) {
                      m.setElement(m.getRoot(0), written[0], box);
                    }
                  })
              .isInstanceOf(HeapExhaustedException.class)
              .hasMessageContaining("safepoint()");
          m.collect();
          assertThat(f.unbox(m.getElement(m.getRoot(0), written[0] - 1))).isEqualTo(7);
          assertThat(m.getElement(m.getRoot(0), written[0])).isEqualTo(NULL);
        });
  }

  @Test
  void everySizeClassMayBeginASegmentInTheLastCollection() {
    within(
        " -N4 -qn4",
        f -> {
          Mutator m = f.mutator;
          m.push(m.newBytes(18 * MIB, (byte) 0));
          int list = m.push(NULL);
          int[] bytes = {0};
          assertExhausts(
              f,
              () -> {
                long head = m.newBytes(bytes[0] = (bytes[0] + 56) % 3200, (byte) 0);
                m.setRoot(list, m.construct(CONS, head, m.getRoot(list)));
              });
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void workListsOfWideRecordsThatShareAFieldStaySmall(boolean linkIsFirst) {
    int fields = 200;
    int link = linkIsFirst ? 0 : fields - 1;
    Shape wide = Shape.of("Wide", fields, 0);
    int records = (collector.contains("copying") ? 12 : 22) * MIB / (8 * fields);
    within(
        "",
        f -> {
          Mutator m = f.mutator;
          int shared = m.push(f.box(1));
          int list = m.push(NULL);
          for (int i = 0; i < records; i++) {
            long record = m.allocate(wide);
            for (int field = 0; field < fields; field++) {
              m.setPointer(record, field, m.getRoot(field == link ? list : shared));
            }
            m.setRoot(list, record);
          }
          assertThat(f.liveBytesAfterCollecting()).isEqualTo(16 + records * 8L * (fields + 1));
        });
  }

  @Test
  void mutatorsThatEachNeedMuchRoomAllGetIt() throws InterruptedException {
    try (Heap heap = MachineFixture.open("-N4 -M32m -A256k " + collector)) {
      Crew.run(
          4,
          thread -> {
            try (Mutator m = heap.attach()) {
              for (int i = 0; i < 100; i++) {
                m.newArray(4 * MIB / Long.BYTES, NULL);
              }
            }
          });
      assertThat(heap.statistics().allocatedBytes()).isGreaterThan(1600L * MIB);
      assertThat(heap.statistics().peakHeapBytes()).isLessThanOrEqualTo(LIMIT);
    }
  }

  @Test
  void growingBufferIsNotStoppedByTheRecordsBetweenItsOldPlaces() {
    within(
        "",
        f -> {
          Mutator m = f.mutator;
          int buffer = m.push(NULL);
          for (int bytes = MIB; bytes <= 10 * MIB; bytes += MIB / 8) {
            m.setRoot(buffer, m.newBytes(bytes, (byte) 1));
            m.push(m.newBytes(20_000, (byte) 2));
          }
          m.setRoot(buffer, NULL);
          assertThat(m.byteLength(m.newBytes(20 * MIB, (byte) 0))).isEqualTo(20 * MIB);
          assertThat(m.getByte(m.getRoot(1), 19_999)).isEqualTo((byte) 2);
        });
  }

  @Test
  void fewPinnedArraysDoNotStrandThePlainOnesMadeAmongThem() {
    within(
        "",
        f -> {
          Mutator m = f.mutator;
          int batch = m.push(NULL);
          for (int bytes = 400; bytes <= 2400; bytes += 200) {
            m.setRoot(batch, NULL);
            for (int i = 0; i < 7 * MIB / bytes; i++) {
              if (i % (24_000 / bytes) == 0) {
                m.push(m.foreignMemory().newPinnedBytes(bytes, 8));
              }
              long plain = m.newBytes(bytes, (byte) 0);
              m.setRoot(batch, m.construct(CONS, plain, m.getRoot(batch)));
            }
            m.setRoot(batch, NULL);
          }
          assertThat(m.rootCount()).isGreaterThan(3000);
        });
  }

  @Test
  void hugeArraysThatOutrunACycleAreThrottled() {
    try (HeapFixture f = HeapFixture.stepped(collector)) {
      f.mutator.push(f.list(200_000));
      int slot = f.mutator.push(NULL);
      for (int i = 0; i < 200; i++) {
        f.mutator.setRoot(slot, f.mutator.newArray(MIB / Long.BYTES, NULL));
      }
      assertThat(f.statistics().peakHeapBytes()).isLessThan(64 * MIB);
    }
  }
}
