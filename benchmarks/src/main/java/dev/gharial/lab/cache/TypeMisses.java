package dev.gharial.lab.cache;

import dev.gharial.kernels.layout.Closures;
import dev.gharial.kernels.layout.Header;
import dev.gharial.kernels.layout.InfoTables;
import dev.gharial.kernels.memory.Memory;
import dev.gharial.lab.graphs.Graph;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The L2 misses that the loop waited for, on the objects of one class or closure type or on their
 * marks.
 *
 * @param objects how many objects have the type
 */
public record TypeMisses(String type, long objects, long waited) {
  /**
   * Charges each address to the object that it lies in. Types with the most misses come first, and
   * those with none are left out.
   *
   * @param addresses in ascending order
   */
  static List<TypeMisses> charge(Graph graph, long[] addresses) {
    Map<String, long[]> tallies = new HashMap<>();
    int[] next = {0};
    graph.forEachObject(
        object -> {
          String type = InfoTables.name(Header.info(Memory.load(object)));
          long[] tally = tallies.computeIfAbsent(type, absent -> new long[2]);
          tally[0]++;
          long end = object + Closures.sizeBytes(object, Memory.load(object));
          for (; next[0] < addresses.length && addresses[next[0]] < end; next[0]++) {
            tally[1] += addresses[next[0]] >= object ? 1 : 0;
          }
        });
    return tallies.entrySet().stream()
        .map(each -> new TypeMisses(each.getKey(), each.getValue()[0], each.getValue()[1]))
        .filter(each -> each.waited() > 0)
        .sorted(
            Comparator.comparingLong(TypeMisses::waited).reversed().thenComparing(TypeMisses::type))
        .toList();
  }
}
