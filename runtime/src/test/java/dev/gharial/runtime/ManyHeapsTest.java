package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A closed heap leaves nothing in its process, without any help from the JVM's collector. */
@EnabledOnOs(OS.LINUX)
class ManyHeapsTest {
  private static final int HEAPS = 1000;
  private static final int HEAPS_TO_WARM_UP = 100;
  private static final long RESIDENT_SLACK_KIB = 12 << 10;

  @Test
  void thousandHeapsWithEveryReportLeaveTheProcessLevel(@TempDir Path folder) throws Exception {
    List<String> lines =
        Child.run(
                folder,
                Churn.class,
                "-XX:+UseSerialGC",
                "-XX:+DisableExplicitGC",
                "-XX:TieredStopAtLevel=1",
                "-Xms64m",
                "-Xmx64m",
                "-XX:+AlwaysPreTouch")
            .lines()
            .toList();
    assertThat(lines.get(2)).isEqualTo(lines.get(0));
    assertThat(Long.parseLong(lines.get(3)))
        .as("KiB resident")
        .isLessThan(Long.parseLong(lines.get(1)) + RESIDENT_SLACK_KIB);
  }

  static final class Churn {
    private static final Shape BOX = Shape.of("Box", 0, 1);

    public static void main(String[] arguments) throws IOException {
      Path folder = Path.of(arguments[0]);
      // Reading a file leaves this thread a direct buffer.
      Files.readAllLines(Path.of("/proc/self/status"));
      for (int count : new int[] {HEAPS_TO_WARM_UP, HEAPS}) {
        for (int i = 0; i < count; i++) {
          useHeap(folder, i);
        }
        printUsage();
      }
    }

    private static void useHeap(Path folder, int number) {
      try (Heap heap =
              Heap.open(
                  "--warm-up=off",
                  "-A64k",
                  "-I1",
                  number % 2 == 0 ? "--copying-gc" : "--nonmoving-gc",
                  List.of("-hT", "-hc", "-hb").get(number % 3),
                  "-i0",
                  "-l",
                  "--jmx",
                  "-po" + folder.resolve("heap"),
                  "-S" + folder.resolve("statistics"));
          Mutator mutator = heap.attach()) {
        mutator.push(mutator.construct(BOX, number));
        heap.traceEvent("used");
        mutator.collect();
      }
    }

    private static void printUsage() throws IOException {
      List<Long> buffers =
          ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
              .filter(pool -> pool.getName().equals("direct"))
              .map(BufferPoolMXBean::getMemoryUsed)
              .toList();
      try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
        System.out.printf(
            "%d threads, %d descriptors, %s bytes of direct buffers, %d beans%n",
            ManagementFactory.getThreadMXBean().getThreadCount(),
            descriptors.filter(Churn::isNotTheJvms).count(),
            buffers,
            ManagementFactory.getPlatformMBeanServer().getMBeanCount());
      }
      Files.readAllLines(Path.of("/proc/self/status")).stream()
          .filter(line -> line.startsWith("RssAnon"))
          .forEach(line -> System.out.println(line.replaceAll("\\D", "")));
    }

    /** The JVM's threads read their container's limits now and then. */
    private static boolean isNotTheJvms(Path descriptor) {
      try {
        return !Files.readSymbolicLink(descriptor).toString().matches("/(sys|proc)/.*");
      } catch (IOException closedMeanwhile) {
        return false;
      }
    }
  }
}
