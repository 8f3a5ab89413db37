package dev.gharial.runtime;

import static dev.gharial.runtime.Mutator.NULL;
import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What the operating system refuses a process, and what the process gives back to it. */
@EnabledOnOs(OS.LINUX)
class SystemFaultsTest {
  /** The limits that {@code ulimit -f} and {@code ulimit -v} set. */
  private static final int FILE_SIZE = 1;

  private static final int ADDRESS_SPACE = 9;

  private static final int FILE_BYTES = 6000;

  @TempDir Path folder;

  @SuppressWarnings("restricted")
  static void limit(int resource, long bytes) throws Throwable {
    Linker linker = Linker.nativeLinker();
    int status =
        (int)
            linker
                .downcallHandle(
                    linker.defaultLookup().findOrThrow("setrlimit"),
                    FunctionDescriptor.of(JAVA_INT, JAVA_INT, ADDRESS))
                .invokeExact(resource, Arena.global().allocateFrom(JAVA_LONG, bytes, bytes));
    if (status != 0) {
      throw new AssertionError("setrlimit failed");
    }
  }

  static long statusBytes(String key) throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith(key + ":"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) << 10)
        .sum();
  }

  @Test
  void heapMakesDoWithTheAddressesThatItIsGranted() throws Exception {
    assertThat(Child.run(folder, FewAddresses.class, "-Dspare=680", "-XX:+UseSerialGC").lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("HeapExhaustedException", "the 256m of addresses", "ulimit -v"),
            line -> assertThat(line).isEqualTo("kept 1000"));
  }

  @Test
  void tooFewAddressesAreRefusedInOneLine() throws Exception {
    assertThat(Child.run(folder, FewAddresses.class, "-Dspare=300", "-XX:+UseSerialGC").lines())
        .singleElement()
        .asString()
        .contains("OutOfMemoryError", "the system refused", "ulimit -v");
  }

  static final class FewAddresses {
    public static void main(String[] arguments) throws Throwable {
      limit(ADDRESS_SPACE, statusBytes("VmSize") + (Long.getLong("spare") << 20));
      try (HeapFixture f = new HeapFixture("")) {
        int kept = f.mutator.push(f.list(1000));
        try {
          f.mutator.newBytes(250 << 20, (byte) 0);
        } catch (HeapExhaustedException e) {
          System.out.println(e);
        }
        f.mutator.collect();
        System.out.println("kept " + f.lengthOf(f.mutator.getRoot(kept)));
      } catch (OutOfMemoryError e) {
        System.out.println(e);
      }
    }
  }

  @Test
  void fullDiskIsNamedAndLeavesEveryFileWhole() throws Exception {
    assertThat(Child.run(folder, FullDisk.class, "-XX:TieredStopAtLevel=1").lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("cannot write", "run.stat for -S: "),
            line -> assertThat(line).contains("cannot write", "run.hp for -h: "),
            line -> assertThat(line).contains("cannot write", "run.eventlog for -l: "),
            line -> assertThat(line).contains("cannot save", "region"),
            line -> assertThat(line).isEqualTo("loaded 10"));

    assertThat(folder.resolve("run.stat")).content().endsWith(")\n");
    assertThat(folder.resolve("run.hp"))
        .content()
        .containsPattern("\nEND_SAMPLE \\d+\\.\\d{6}\n\\z");
    assertThat(Files.size(folder.resolve("run.eventlog")))
        .as("no block is cut at the limit")
        .isBetween(1L, FILE_BYTES - 1L);
    assertThat(folder).isDirectoryNotContaining("glob:**/.compact*");
  }

  static final class FullDisk {
    public static void main(String[] arguments) throws Throwable {
      limit(FILE_SIZE, FILE_BYTES);
      Path folder = Path.of(arguments[0]);
      for (String report : List.of("-S" + folder.resolve("run.stat"), "-hT", "-l")) {
        try (Heap heap =
                Heap.open("--warm-up=off", "-A64k", "-i0", "-po" + folder.resolve("run"), report);
            Mutator m = heap.attach()) {
          m.push(m.newVariable(NULL));
          for (int i = 0; i < 200; i++) {
            m.collect();
          }
        } catch (UncheckedIOException e) {
          System.out.println(e.getMessage());
        }
      }
      try (HeapFixture f = new HeapFixture("")) {
        Path file = folder.resolve("region");
        save(f, 10, file);
        try {
          save(f, FILE_BYTES, file);
        } catch (IOException e) {
          System.out.println(e.getMessage());
        }
        System.out.println("loaded " + f.lengthOf(f.mutator.compactRegions().load(file)));
      }
    }
  }

  private static void save(HeapFixture f, int length, Path file) throws IOException {
    CompactRegions regions = f.mutator.compactRegions();
    f.mutator.push(f.list(length));
    long region = regions.create();
    regions.save(regions.add(region, f.mutator.pop()), file);
  }

  @Test
  void savingARegionDoesNotReplaceAPipe() throws Exception {
    Path pipe = folder.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    try (HeapFixture f = new HeapFixture("")) {
      assertThatIOException().isThrownBy(() -> save(f, 10, pipe)).withMessageContaining("a pipe");
    }
    assertThat(Files.isRegularFile(pipe)).isFalse();
  }

  /** The Java heap is resident from the start, and one compiler does less to blur the rest. */
  @Test
  void thousandHeapsLeaveThreadsAndResidentMemoryWhereTheyBegan() throws Exception {
    String printed =
        Child.run(
            folder,
            ManyHeaps.class,
            "-Xms32m",
            "-Xmx32m",
            "-XX:+AlwaysPreTouch",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1");
    long[] figures = printed.lines().mapToLong(Long::parseLong).toArray();

    assertThat(figures[2]).as("threads").isEqualTo(figures[0]);
    // The JVM settles by about 2 MiB. One segment that each heap kept would add 32.
    assertThat(figures[3] - figures[1]).as("resident bytes gained").isLessThan(8L << 20);
  }

  static final class ManyHeaps {
    private static final List<String> FLAGS =
        List.of("--mark-threads=2", "--copying-gc -N2 -qn2", "-I1 --bitmap=atomic", "-G1");

    public static void main(String[] arguments) throws IOException {
      for (int heaps : new int[] {100, 1000}) {
        for (int i = 0; i < heaps; i++) {
          use(FLAGS.get(i % FLAGS.size()));
        }
        System.out.println(ManagementFactory.getThreadMXBean().getThreadCount());
        System.out.println(statusBytes("RssAnon"));
      }
    }

    private static void use(String flags) {
      try (HeapFixture f = new HeapFixture("-A32k " + flags)) {
        long key = f.list(100);
        f.mutator.weakPointers().create(key, key, (own, environment) -> {}, NULL);
        f.mutator.push(f.list(100));
        f.mutator.collect();
        f.cycles.start();
      }
    }
  }
}
