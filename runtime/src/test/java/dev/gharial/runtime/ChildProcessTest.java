package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What depends on how the JVM was started. */
class ChildProcessTest {
  @TempDir Path directory;

  @Test
  void libraryRunsWithoutMmapOrTheVectorModule() throws Exception {
    assertThat(run(Portable.class, "-Dgharial.mmap=false", "-XX:MaxDirectMemorySize=2g"))
        .contains("--mark-loop=batch", "kept 100000, 100000")
        .contains("fifo needs the prefetch instruction", "vector needs the JVM flag");
  }

  /** Without escape analysis to hide an allocation, and with no compiler running in between. */
  @Test
  void allocationBarriersAndCollectionAllocateNothingOnTheJavaHeap() throws Exception {
    assertThat(run(Quiet.class, "-Xbatch", "-XX:TieredStopAtLevel=1").lines())
        .containsExactly("--copying-gc 0", "--nonmoving-gc 0");
  }

  static final class Portable {
    public static void main(String[] arguments) {
      System.out.println(HeapOptions.parse());
      System.out.println("kept " + survivors() + ", " + survivors());
      for (String flag : List.of("--mark-loop=fifo", "--sweep=vector")) {
        try {
          HeapOptions.parse(flag);
        } catch (IllegalArgumentException e) {
          System.out.println(e.getMessage());
        }
      }
    }

    private static int survivors() {
      try (HeapFixture f = new HeapFixture("-O0")) {
        f.mutator.push(f.list(100_000));
        f.mutator.collect();
        return f.lengthOf(f.mutator.pop());
      }
    }
  }

  static final class Quiet {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    public static void main(String[] arguments) {
      for (String collector : List.of("--copying-gc", "--nonmoving-gc")) {
        // With no collector thread, marking and sweeping are counted with this thread.
        try (HeapFixture f = HeapFixture.stepped("-A32k --prefault=off " + collector)) {
          f.mutator.push(f.mutator.newArray(1000, Mutator.NULL));
          javaBytesOfRounds(f, 150);
          long bytes = javaBytesOfRounds(f, 20);
          System.out.println(collector + " " + bytes);
        }
      }
    }

    private static long javaBytesOfRounds(HeapFixture f, int rounds) {
      Mutator m = f.mutator;
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (int round = 0; round < rounds; round++) {
        f.cycles.start();
        for (int i = 0; i < 50; i++) {
          long object =
              switch (i % 4) {
                case 0 -> m.newBytes(i * 100, (byte) 0);
                case 1 -> m.newSmallArray(i, f.box(i));
                case 2 -> m.newVariable(f.box(i));
                default -> f.list(20);
              };
          m.setElement(m.getRoot(0), i * 20, object);
        }
        m.collect();
      }
      return THREADS.getCurrentThreadAllocatedBytes() - before;
    }
  }

  private String run(Class<?> main, String... jvmFlags) throws Exception {
    return Child.run(directory, main, jvmFlags);
  }
}
