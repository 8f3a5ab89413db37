package dev.gharial.lab.profile;

import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.runtime.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the first JVM of a profile finds.
 *
 * @param counters hardware events for each object
 * @param whyNoCounters holds only if there are no counters
 * @param modelled null unless the target is marking
 */
public record Sampling(
    FlameGraph flame,
    Map<String, Double> counters,
    String whyNoCounters,
    @Nullable ModelledMark modelled) {

  /** Samples a whole run, which has no objects to divide counts by. */
  public static Sampling ofRun(Path scratch, Runnable run) throws IOException {
    return new Sampling(
        FlameGraph.sample(scratch, run), Map.of(), "they are read for kernels only", null);
  }

  /** Samples and counts the job's kernel, and models it if it is marking. */
  public static Sampling ofKernel(ProfileJob job, Path scratch) throws IOException {
    if (!job.targetsMark()) {
      return measure(ProfiledKernel.named(job.target(), Settings.parse(job.flags())), job, scratch);
    }
    try (Graph graph = job.openGraph()) {
      if (graph.objects() == 0) {
        throw new IllegalArgumentException(job.graph() + " has no objects to mark");
      }
      Sampling measured = measure(ProfiledKernel.mark(graph, job.variant()), job, scratch);
      return new Sampling(
          measured.flame,
          measured.counters,
          measured.whyNoCounters,
          ModelledMark.run(graph, job.variant(), job.geometry()));
    }
  }

  private static Sampling measure(ProfiledKernel kernel, ProfileJob job, Path scratch)
      throws IOException {
    int millis = job.effort().sampleMillis();
    try (HardwareCounters counters = new HardwareCounters(HardwareCounters.MISSES)) {
      repeat(kernel, kernel.step(), millis / 2);
      // Counted apart from the sampling, whose signals would add misses.
      long steps = repeat(kernel, () -> counters.count(kernel.step()), millis / 4);
      FlameGraph flame = FlameGraph.sample(scratch, () -> repeat(kernel, kernel.step(), millis));
      return new Sampling(flame, counters.per(steps * kernel.objects()), counters.whyNone(), null);
    } finally {
      kernel.release().run();
    }
  }

  private static long repeat(ProfiledKernel kernel, Runnable step, int millis) {
    long start = System.nanoTime();
    long steps = 0;
    do {
      kernel.prepare().run();
      step.run();
      steps++;
    } while (System.nanoTime() - start < millis * 1_000_000L);
    return steps;
  }
}
