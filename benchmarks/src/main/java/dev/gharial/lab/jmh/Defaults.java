package dev.gharial.lab.jmh;

import dev.gharial.lab.graphs.SegmentPool;
import dev.gharial.runtime.options.Settings;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;

/** The settings that every benchmark inherits, unless it or JMH's command line says otherwise. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
    value = 1,
    jvmArgsPrepend = {Defaults.NATIVE_ACCESS, Defaults.QUIET_UNSAFE})
abstract class Defaults {
  /** A ratio moves with what the JIT compiler makes of a loop, and with a busy neighbour. */
  static final int PAIRED_FORKS = 4;

  /** Names the variant that the runtime runs with no flags. */
  static final String DEFAULT = "default";

  static final String NATIVE_ACCESS = "--enable-native-access=ALL-UNNAMED";

  /** JMH itself uses {@code Unsafe}, which the JVM would warn of. */
  static final String QUIET_UNSAFE = "--sun-misc-unsafe-memory-access=allow";

  static {
    // The gc profiler charges a trial's tear-down to its last iteration, and the first close in a
    // JVM allocates as it links the code that gives memory back.
    try (SegmentPool pool = new SegmentPool()) {
      pool.take();
    }
  }

  /** Reads flags as the runtime does, so that a variant is the one that its flag selects. */
  static Settings settings(String... flags) {
    return Settings.parse(List.of(flags));
  }
}
