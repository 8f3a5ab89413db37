package dev.gharial.lab.process;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What the operating system and the JVM say about this process. Null means that they do not say.
 */
public final class ProcessUsage {
  private ProcessUsage() {}

  /**
   * When the JVM started. {@code ProcessHandle}'s answer is no use: on Linux it can be a second
   * out, and it includes the time that the launcher spent building.
   */
  public static long startEpochMillis() {
    return ManagementFactory.getRuntimeMXBean().getStartTime();
  }

  public static @Nullable Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(null);
  }

  public static @Nullable Long peakResidentBytes() {
    return statusBytes("VmHWM:");
  }

  public static @Nullable Long residentBytes() {
    return statusBytes("VmRSS:");
  }

  private static @Nullable Long statusBytes(String key) {
    try {
      for (String line :
          Files.readAllLines(Path.of("/proc/self/status"), StandardCharsets.ISO_8859_1)) {
        if (line.startsWith(key)) {
          return 1024 * Long.parseLong(line.substring(key.length()).replace("kB", "").strip());
        }
      }
      return null;
    } catch (IOException | NumberFormatException e) {
      return null;
    }
  }
}
