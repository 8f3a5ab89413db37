package dev.gharial.lab.cache;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.mark.Tracer;
import java.util.List;

/** One cycle of the real mark kernel in the cache model, on this many objects and bytes. */
public record ModelledMark(
    long objects, long bytes, CacheGeometry geometry, Misses misses, List<TypeMisses> types) {
  private static final RecordingLoader LOADER = new RecordingLoader();

  /** An uncounted cycle comes first, so that the caches hold what they hold when it is timed. */
  public static ModelledMark run(Graph graph, MarkVariant variant, CacheGeometry geometry) {
    if (graph.objects() == 0) {
      throw new IllegalArgumentException("the graph has no objects to mark");
    }
    CacheModel model = new CacheModel(geometry);
    Recorder.feed(
        model,
        () -> {
          Tracer tracer = LOADER.newTracer(graph, variant);
          variant.requireComplete(graph, tracer.mark(variant.beginCycle(graph)));
          model.takeMisses();
          variant.requireComplete(graph, tracer.mark(variant.beginCycle(graph)));
        });
    List<TypeMisses> types = TypeMisses.charge(graph, model.waitedFor());
    return new ModelledMark(graph.objects(), graph.bytes(), geometry, model.takeMisses(), types);
  }

  public double perObject(long count) {
    return (double) count / objects;
  }
}
