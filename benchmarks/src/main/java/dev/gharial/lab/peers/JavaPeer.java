package dev.gharial.lab.peers;

import com.sun.management.ThreadMXBean;
import dev.gharial.lab.process.ProcessUsage;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Runs one workload on the JVM's heap, and prints one line of JSON whose fields are named as in
 * {@code gharial run --json}. The management classes load after the workload, not at start-up.
 */
public final class JavaPeer {
  private static final double NANOS_PER_MS = 1e6;

  private JavaPeer() {}

  /** The arguments are the workload's name, its size and the seed. */
  public static void main(String[] arguments) {
    try {
      if (arguments.length != 3) {
        throw new IllegalArgumentException("expected WORKLOAD SIZE SEED");
      }
      System.out.println(
          measure(arguments[0], Integer.parseInt(arguments[1]), Long.parseLong(arguments[2])));
    } catch (IllegalArgumentException e) {
      System.err.println("JavaPeer: " + e.getMessage());
      System.exit(2);
    }
  }

  private static String measure(String workload, int size, long seed) {
    PlainWorkloads workloads = new PlainWorkloads(size, seed);
    Duration cpuBefore = ProcessUsage.cpuTime();
    long startEpochMillis = System.currentTimeMillis();
    long start = System.nanoTime();
    long checksum = workloads.run(workload);
    long wallNanos = System.nanoTime() - start;
    Duration cpuAfter = ProcessUsage.cpuTime();
    Long residentBytes = ProcessUsage.peakResidentBytes();

    long stallNanos = workloads.longestStallNanos();
    Long cpuMs =
        cpuBefore == null || cpuAfter == null ? null : cpuAfter.minus(cpuBefore).toMillis();
    long startupMs = startEpochMillis - ProcessUsage.startEpochMillis();
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    return new StringJoiner(", ", "{", "}")
        .add(field("checksum", "\"" + Long.toUnsignedString(checksum) + "\""))
        .add(field("wallMs", wallNanos / NANOS_PER_MS))
        .add(field("cpuMs", cpuMs))
        .add(field("startupMs", startupMs))
        .add(field("maxStallMs", stallNanos < 0 ? null : stallNanos / NANOS_PER_MS))
        .add(field("allocatedBytes", threads.getCurrentThreadAllocatedBytes()))
        .add(field("peakHeapBytes", peakHeapBytes()))
        .add(field("peakResidentBytes", residentBytes))
        .toString();
  }

  private static String field(String name, @Nullable Object value) {
    return "\"" + name + "\": " + value;
  }

  /** An upper bound, since the pools need not be fullest at the same time. */
  private static long peakHeapBytes() {
    long bytes = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      if (pool.getType() == MemoryType.HEAP) {
        bytes += pool.getPeakUsage().getUsed();
      }
    }
    return Math.min(bytes, Runtime.getRuntime().maxMemory());
  }
}
