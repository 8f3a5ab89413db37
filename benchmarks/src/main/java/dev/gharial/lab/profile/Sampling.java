package dev.gharial.lab.profile;

import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.runtime.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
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

  /** Samples the job's kernel, or else {@code run}, which has no objects to divide counts by. */
  public static Sampling of(ProfileJob job, String graphFile, Path scratch, Runnable run)
      throws IOException {
    if (!ProfileJob.kernels().contains(job.target())) {
      FlameGraph flame = FlameGraph.sample(scratch, run);
      return new Sampling(flame, Map.of(), "they are read for kernels only", null);
    }
    if (!job.target().equals(ProfileJob.MARK)) {
      return measure(ProfiledKernel.named(job.target(), Settings.parse(job.flags())), job, scratch);
    }
    try (Graph graph = Graphs.load(graphFile, job.objects(), System.err::println)) {
      graph.notes().forEach(System.err::println);
      ModelledMark modelled = ModelledMark.run(graph, job.variant(), job.geometry());
      Sampling measured = measure(ProfiledKernel.mark(graph, job.variant()), job, scratch);
      return new Sampling(measured.flame, measured.counters, measured.whyNone, modelled);
    }
  }

  private static Sampling measure(ProfiledKernel kernel, ProfileJob job, Path scratch)
      throws IOException {
    int millis = job.effort().sampleMillis();
    try (HardwareCounters counters = new HardwareCounters(HardwareCounters.MISSES)) {
      kernel.repeat(kernel.step(), millis / 2);
      // Counted apart from the sampling, whose signals would add misses.
      long objects = kernel.repeat(() -> counters.count(kernel.step()), millis / 4);
      FlameGraph flame = FlameGraph.sample(scratch, () -> kernel.repeat(kernel.step(), millis));
      return new Sampling(flame, counters.per(objects), counters.whyNone(), null);
    } finally {
      kernel.release().run();
    }
  }
}
