package dev.gharial.runtime;

import static dev.gharial.runtime.SystemFaultsTest.limit;
import static dev.gharial.runtime.SystemFaultsTest.statusBytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.kernels.layout.Geometry;
import dev.gharial.kernels.layout.Spaces;
import dev.gharial.kernels.memory.Memory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A heap takes no more of what its process is allowed than it needs. */
@EnabledOnOs(OS.LINUX)
class ProcessLimitsTest {
  private static final int DATA = 2;
  private static final int ADDRESS_SPACE = 9;
  private static final long MIB = 1 << 20;

  @TempDir Path folder;

  private String run(Class<?> main, String flag) throws Exception {
    return Child.run(
        folder, main, flag, "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xms32m", "-Xmx32m");
  }

  private void write(String name, Object text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text + "\n");
  }

  /** The flags of the mapping that holds an address. */
  private static String flagsAt(long address) throws IOException {
    boolean inside = false;
    for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
      String[] words = line.split("[- ]", 3);
      if (!words[0].endsWith(":")) {
        inside =
            Long.parseUnsignedLong(words[0], 16) <= Memory.BASE + address
                && Memory.BASE + address < Long.parseUnsignedLong(words[1], 16);
      } else if (inside && line.startsWith("VmFlags:")) {
        return line;
      }
    }
    throw new AssertionError("the address is not mapped");
  }

  private static void checkDumped(long used) throws IOException {
    assertThat(flagsAt(Geometry.BLOCK_BYTES)).doesNotContain(" dd", " sh");
    for (int area = 0; area < Geometry.AREAS; area++) {
      assertThat(flagsAt(Geometry.placeIn(area, used))).doesNotContain(" dd", " sh");
      assertThat(flagsAt(Geometry.placeIn(area, Memory.BYTES - 1))).contains(" dd");
    }
  }

  @Test
  void onlyWhatIsUsedIsInACoreDump() throws IOException {
    try (HeapFixture f = new HeapFixture("")) {
      checkDumped(f.box(1));
    }
  }

  @Test
  void dataLimitIsChargedWithWhatHeapsHold() throws Exception {
    assertThat(run(LimitedData.class, "-ea")).contains("ulimit -d");
  }

  @Test
  void smallReservationUnderADataLimitKeepsItsFixedPart() throws Exception {
    assertThat(run(NullSpace.class, "-Dgharial.reservedMiB=256")).isEqualTo("true\n");
  }

  static final class NullSpace {
    public static void main(String[] arguments) throws Throwable {
      limit(DATA, statusBytes("VmData") + 1500 * MIB);
      int before = Spaces.level(Mutator.NULL);
      new HeapFixture("").close();
      System.out.println(Spaces.level(Mutator.NULL) == before);
    }
  }

  static final class LimitedData {
    public static void main(String[] arguments) throws Throwable {
      long before = statusBytes("VmData");
      limit(DATA, before + 1500 * MIB);
      try (HeapFixture small = new HeapFixture("-M16m")) {
        checkDumped(small.box(1));
        assertThat(statusBytes("VmData") - before).isLessThan(100 * MIB);
        for (long wild = Geometry.HEAP_START + 64 * MIB; wild < Memory.BYTES; wild += 999 * MIB) {
          Memory.store(wild, 8, Memory.load(wild, 0) + 1);
        }
        Memory.store(-1, -1, Memory.load(-1, -1));
      }
      try (HeapFixture large = new HeapFixture("")) {
        large.mutator.push(large.mutator.newBytes(300 << 20, (byte) 1));
        assertThat(statusBytes("VmData") - before).isGreaterThan(300 * MIB);
        try {
          large.mutator.newBytes(1200 << 20, (byte) 0);
        } catch (HeapExhaustedException e) {
          System.out.println(e.getMessage());
        }
        large.mutator.collect();
      }
      assertThat(statusBytes("VmData") - before).isLessThan(100 * MIB);
    }
  }

  @ParameterizedTest
  @CsvSource({"-ea, 512", "-Dgharial.reservedMiB=1024, 1024"})
  void addressesFollowTheFirstHeapOrTheProperty(String flag, String mebibytes) throws Exception {
    assertThat(run(LimitedAddresses.class, flag))
        .startsWith(mebibytes + "\n")
        .contains("raise -Dgharial.reservedMiB");
  }

  static final class LimitedAddresses {
    public static void main(String[] arguments) throws Throwable {
      limit(ADDRESS_SPACE, statusBytes("VmSize") + 4600 * MIB);
      Heap.open("-M16m", "--warm-up=off").close();
      System.out.println(Memory.BYTES / MIB);
      try (HeapFixture f = new HeapFixture("")) {
        f.mutator.newBytes(1200 << 20, (byte) 0);
      } catch (HeapExhaustedException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"2, hg", "32, nh", "512, nh"})
  void hugePagesAreUsedOnlyIfAMegablockHoldsThem(long mebibytes, String advice) throws Exception {
    assumeTrue(Files.exists(Path.of("/sys/kernel/mm/transparent_hugepage")));
    write("sys/kernel/mm/transparent_hugepage/hpage_pmd_size", mebibytes * MIB);
    assertThat(run(Advice.class, "-Dgharial.systemFiles=" + folder)).contains(" " + advice);
  }

  static final class Advice {
    public static void main(String[] arguments) throws IOException {
      try (HeapFixture f = new HeapFixture("")) {
        System.out.println(flagsAt(f.box(1)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--copying-gc", "--nonmoving-gc"})
  void fullContainerBringsCollectionsAndNoException(String collector) throws Exception {
    write("proc/self/cgroup", "0::/");
    write("proc/self/mountinfo", "3 2 0:9 / /group rw - cgroup2 cgroup2 rw");
    write("group/memory.max", 1024 * MIB);
    write("group/memory.current", 1024 * MIB);
    write("group/memory.stat", "anon 0");
    write("collector", collector);
    assertThat(run(Contained.class, "-Dgharial.systemFiles=" + folder).lines())
        .containsExactly("collected: false", "collected: true", "collected: false");
  }

  static final class Contained {
    public static void main(String[] arguments) throws IOException {
      String collector = Files.readString(Path.of(arguments[0], "collector")).strip();
      for (String limit : new String[] {"-M1g", ""}) {
        try (HeapFixture f = new HeapFixture("-O256m " + collector + " " + limit)) {
          int kept = f.mutator.push(f.list(1_000_000));
          f.cycles.finish();
          System.out.println("collected: " + (f.statistics().majorCollections() > 0));
          assertThat(f.lengthOf(f.mutator.getRoot(kept))).isEqualTo(1_000_000);
        }
      }
      Path usage = Path.of(arguments[0], "group/memory.current");
      Files.writeString(usage, "0");
      try (HeapFixture f = new HeapFixture("-O256m " + collector)) {
        f.mutator.push(f.list(1_000_000));
        System.out.println("collected: " + (f.statistics().majorCollections() > 0));
        Files.writeString(usage, Long.toString(1024 * MIB));
        // This garbage dies young, so only the news that the container is full ends the loop.
        while (f.statistics().majorCollections() == 0) {
          for (int i = 0; i < 100_000; i++) {
            f.box(i);
          }
        }
      }
    }
  }
}
