package dev.gharial.lab.cache;

import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.mark.Variant;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Where the default loop misses L2 on one graph, per object. A real heap may fit a shared L3.
 *
 * @param misses by region
 * @param types the misses waited for on the types that have the most, largest first
 */
public record MissProbe(
    String graph,
    long objects,
    String level,
    Map<String, Split> misses,
    Map<String, Double> types,
    String geometry) {
  private static final int TYPES = 8;

  /** The misses that a prefetch took, and those that the loop waited for. */
  public record Split(double prefetched, double waited) {}

  /** Takes a graph, the size of a generated one, and the JSON file to write. */
  public static void main(String[] arguments) {
    try (Graph graph = Graphs.load(arguments[0], Integer.parseInt(arguments[1]), line -> {})) {
      ModelledMark model = ModelledMark.run(graph, Variant.DEFAULT, HostCaches.detect());
      JsonFiles.write(Path.of(arguments[2]), of(Graphs.label(arguments[0]), model));
    }
  }

  static MissProbe of(String graph, ModelledMark model) {
    Map<String, Split> misses = new LinkedHashMap<>();
    for (Region region : Region.values()) {
      misses.put(
          region.key(),
          new Split(
              model.perObject(model.misses().prefetchedAt(CacheLevel.L2, region)),
              model.perObject(model.misses().demandedAt(CacheLevel.L2, region))));
    }
    Map<String, Double> types = new LinkedHashMap<>();
    model.types().stream()
        .limit(TYPES)
        .forEach(each -> types.put(each.name(), model.perObject(each.waited())));
    return new MissProbe(graph, model.objects(), "L2", misses, types, model.geometry().text());
  }
}
