package dev.gharial.lab.profile;

import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.runtime.options.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import one.profiler.AsyncProfiler;
import one.profiler.Counter;
import org.jspecify.annotations.Nullable;

/**
 * What the first JVM of a profile finds.
 *
 * @param counters hardware events for each object
 * @param whyNone holds only if there are no counters
 * @param modelled null unless the target is marking
 */
public record Sampling(
    FlameGraph flame,
    Map<String, Double> counters,
    String whyNone,
    @Nullable ModelledMark modelled) {
  private static final List<Map.Entry<String, String>> EVENTS =
      List.of(
          Map.entry("L1 load misses", "L1-dcache-load-misses"),
          Map.entry("last-level cache misses", "cache-misses"),
          Map.entry("TLB load misses", "dTLB-load-misses"));

  /** So rare that the signals add few misses of their own. */
  private static final int EVENTS_PER_SAMPLE = 100_000;

  /** Samples the job's kernel, or else {@code run}, which has no objects to divide counts by. */
  public static Sampling of(ProfileJob job, String graphFile, Runnable run) throws IOException {
    if (!ProfileJob.kernels().contains(job.target())) {
      return new Sampling(FlameGraph.sample(run), Map.of(), "they are read for kernels only", null);
    }
    if (!job.target().equals(ProfileJob.MARK)) {
      return measure(ProfiledKernel.named(job.target(), Settings.parse(job.flags())), job, null);
    }
    PrintWriter notes = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    try (Graph graph = Graphs.open(graphFile, job.objects(), notes)) {
      ModelledMark modelled = ModelledMark.run(graph, job.variant(), job.geometry());
      return measure(ProfiledKernel.mark(graph, job.variant()), job, modelled);
    }
  }

  private static Sampling measure(
      ProfiledKernel kernel, ProfileJob job, @Nullable ModelledMark model) throws IOException {
    int millis = job.effort().sampleMillis();
    kernel.repeat(millis / 2);
    FlameGraph flame = FlameGraph.sample(() -> kernel.repeat(millis));
    Map<String, Double> counters = new LinkedHashMap<>();
    String whyNone = "";
    LongSupplier work = () -> kernel.repeat(millis / 4);
    for (Map.Entry<String, String> event : EVENTS) {
      try {
        counters.put(event.getKey(), count(event.getValue(), EVENTS_PER_SAMPLE, work));
      } catch (IOException e) {
        whyNone = String.valueOf(e.getMessage());
      }
    }
    return new Sampling(flame, counters, whyNone, model);
  }

  /** This thread's events for each object that the work handles, but those of {@code restore}. */
  static double count(String event, int interval, LongSupplier work) throws IOException {
    AsyncProfiler profiler =
        FlameGraph.start("alluser,filter,interval=" + interval + ",event=" + event);
    profiler.addThread(Thread.currentThread());
    long objects = work.getAsLong();
    profiler.stop();
    return profiler
            .dumpCollapsed(Counter.TOTAL)
            .lines()
            .filter(stack -> !stack.matches(".*\\.restore[; ].*"))
            .mapToDouble(stack -> Long.parseLong(stack.substring(stack.lastIndexOf(' ') + 1)))
            .sum()
        / objects;
  }
}
