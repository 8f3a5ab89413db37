package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A stack overflow strikes at every depth within each operation. The JVM is a fresh one, so some
 * strike while classes are loaded. Where nothing is inlined, every call can overflow.
 */
class StackOverflowTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "--nonmoving-gc, false, true",
    "--nonmoving-gc, true, true",
    "--copying-gc, false, true",
    "--nonmoving-gc, true, false"
  })
  void heapMatchesItsModelAfterwards(
      String collector, boolean duringCycle, boolean readsStackPointer) throws Exception {
    String errors =
        Child.run(
            directory,
            Diver.class,
            "-Dcollector=" + collector,
            "-Dcycle=" + duringCycle,
            "-Dgharial.mmap=" + readsStackPointer,
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=dontinline,dev.gharial.*::*",
            "-XX:MaxDirectMemorySize=2g",
            "-XX:-StackTraceInThrowable",
            "-XX:TieredStopAtLevel=1",
            "-Xss320k");
    assertThat(Integer.parseInt(errors.strip())).isGreaterThan(5000);
  }

  static final class Diver {
    private final int count;
    private final IntConsumer operation;
    private int done;
    private int overflows;

    private Diver(int count, IntConsumer operation) {
      this.count = count;
      this.operation = operation;
    }

    public static void main(String[] arguments) {
      Accidents accidents =
          new Accidents(
              "-DS " + System.getProperty("collector"),
              Boolean.getBoolean("cycle"),
              (count, operation) -> {
                Diver diver = new Diver(count, operation);
                diver.dive();
                if (diver.done != count || diver.overflows == 0) {
                  throw new AssertionError(diver.done + " done, " + diver.overflows + " overflows");
                }
                return diver.overflows;
              });
      accidents.runAll();
      System.out.println(accidents.errors);
    }

    /** Goes to the end of the stack, and at each depth on the way back does all that it can. */
    private void dive() {
      try {
        dive();
      } catch (StackOverflowError expected) {
        // This is the deepest frame.
      }
      try {
        for (; done < count; done++) {
          operation.accept(done);
        }
      } catch (StackOverflowError e) {
        overflows++;
      }
    }
  }
}
