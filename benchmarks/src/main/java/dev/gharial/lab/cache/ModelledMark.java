package dev.gharial.lab.cache;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.mark.Tracer;

/** Runs the real mark kernel through the cache model. */
public final class ModelledMark {
  private static final RecordingLoader LOADER = new RecordingLoader();

  private ModelledMark() {}

  /**
   * Returns the misses of one cycle. An uncounted cycle comes first, so that the caches hold what
   * they hold when the loop is timed.
   */
  public static Misses run(Graph graph, MarkVariant variant, CacheGeometry geometry) {
    CacheModel model = new CacheModel(geometry);
    Recorder.feed(
        model,
        () -> {
          Tracer tracer = LOADER.newTracer(graph, variant);
          variant.requireComplete(graph, tracer.mark(variant.beginCycle(graph)));
          model.takeMisses();
          variant.requireComplete(graph, tracer.mark(variant.beginCycle(graph)));
        });
    return model.takeMisses();
  }
}
