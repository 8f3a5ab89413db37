package dev.gharial.lab.cache;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.mark.Marking;
import dev.gharial.lab.mark.Tracer;
import dev.gharial.lab.mark.Variant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One cycle of the real mark kernel in the cache model, on this many objects and bytes.
 *
 * @param types those that have misses, most first
 */
public record ModelledMark(
    long objects, long bytes, CacheGeometry geometry, Misses misses, List<Type> types) {
  private static final RecordingLoader LOADER = new RecordingLoader();

  /** A class or closure type, and the L2 misses waited for on its objects or on their marks. */
  public record Type(String name, long objects, long waited) {}

  /** An uncounted cycle comes first, so that the caches hold what they hold when it is timed. */
  public static ModelledMark run(Graph graph, Variant variant, CacheGeometry geometry) {
    if (graph.objects() == 0) {
      throw new IllegalArgumentException("the graph has no objects to mark");
    }
    CacheModel model = new CacheModel(geometry);
    try (Marking marking = new Marking(graph)) {
      Recorder.feed(
          model,
          () -> {
            Tracer tracer = LOADER.newTracer(graph, variant.withThreads(1));
            marking.time(variant, tracer, false);
            model.takeMisses();
            marking.time(variant, tracer, false);
          });
    }
    graph.restore();
    List<Type> types = charge(graph, model.waitedFor());
    return new ModelledMark(graph.objects(), graph.bytes(), geometry, model.takeMisses(), types);
  }

  /** Charges each of the ascending addresses to the object that it lies in. */
  private static List<Type> charge(Graph graph, long[] addresses) {
    Map<String, long[]> tallies = new HashMap<>();
    int[] next = {0};
    graph.forEachObject(
        object -> {
          long[] tally = tallies.computeIfAbsent(graph.typeName(object), absent -> new long[2]);
          tally[0]++;
          long end = object + Closures.sizeBytes(object, Memory.load(object));
          for (; next[0] < addresses.length && addresses[next[0]] < end; next[0]++) {
            tally[1] += addresses[next[0]] >= object ? 1 : 0;
          }
        });
    return tallies.entrySet().stream()
        .map(each -> new Type(each.getKey(), each.getValue()[0], each.getValue()[1]))
        .filter(each -> each.waited() > 0)
        .sorted(Comparator.comparingLong(Type::waited).reversed().thenComparing(Type::name))
        .toList();
  }

  public double perObject(long count) {
    return (double) count / objects;
  }
}
