package dev.gharial.lab.profile;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import one.profiler.AsyncProfiler;
import one.profiler.AsyncProfilerLoader;
import one.profiler.Counter;

/**
 * Samples of where the processor's time went, from async-profiler.
 *
 * @param page the flame graph, which works offline; empty if there is none
 * @param stacks a line for each stack: its frames joined by semicolons, a space, and its samples
 * @param whyNone empty unless the profiler does not run here
 */
public record FlameGraph(String page, String stacks, String whyNone) {
  static FlameGraph sample(Runnable action) throws IOException {
    AsyncProfiler profiler;
    try {
      // Timers need neither counters nor privileges.
      String event = System.getProperty("os.name").startsWith("Linux") ? "ctimer" : "itimer";
      profiler = start("interval=1ms,event=" + event);
    } catch (IOException e) {
      action.run();
      return new FlameGraph("", "", "async-profiler does not run here: " + e.getMessage());
    }
    action.run();
    profiler.stop();
    return new FlameGraph(
        profiler.execute("flamegraph,title=Gharial"), profiler.dumpCollapsed(Counter.SAMPLES), "");
  }

  /** Starts the profiler, or says in an {@code IOException} why this machine does not let it. */
  static AsyncProfiler start(String options) throws IOException {
    try {
      AsyncProfiler profiler = AsyncProfilerLoader.load();
      profiler.execute("start,loglevel=none," + options);
      return profiler;
    } catch (IllegalStateException | UnsatisfiedLinkError e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * The samples of each method, most first. A sample goes to the innermost of Gharial's own frames,
   * {@code Memory}'s accessors aside, so that a load is charged to the code that wanted it.
   */
  List<Map.Entry<String, Long>> hottest() {
    Map<String, Long> samples = new TreeMap<>();
    for (String line : stacks.lines().toList()) {
      int space = line.lastIndexOf(' ');
      String owner =
          List.of(line.substring(0, space).split(";")).reversed().stream()
              .filter(frame -> frame.startsWith("dev/gharial/") && !frame.contains("/Memory."))
              .map(frame -> frame.substring(frame.lastIndexOf('/') + 1))
              .findFirst()
              .orElse("the JVM itself");
      samples.merge(owner, Long.parseLong(line.substring(space + 1)), Long::sum);
    }
    return samples.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .toList();
  }
}
