package dev.gharial.lab.profile;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.cache.MarkVariant;
import dev.gharial.lab.graphs.Graph;
import dev.gharial.lab.graphs.GraphKind;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.runtime.options.Settings;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * What to profile.
 *
 * @param target a kernel, or what {@code gharial run} takes
 * @param runOptions more arguments for {@code gharial run}
 * @param flags the runtime's flags
 */
public record ProfileJob(
    String target,
    String graph,
    int objects,
    CacheGeometry geometry,
    List<String> runOptions,
    List<String> flags,
    Effort effort) {
  public static final String MARK = "mark";

  /**
   * How long to measure.
   *
   * @param forks JVMs for each page size
   * @param rounds samples of each point in each JVM
   * @param warmUpMillis for each variant of a loop
   * @param sampleMillis for the flame graph of a kernel
   */
  public record Effort(
      int forks, int rounds, List<Integer> depths, int warmUpMillis, int sampleMillis) {
    public static final Effort STANDARD = new Effort(1, 3, List.of(0, 4, 8, 16, 32, 64), 300, 2000);
    public static final Effort LONG =
        new Effort(3, 3, List.of(0, 1, 2, 4, 8, 12, 16, 24, 32, 48, 64), 600, 10_000);
  }

  public static List<String> kernels() {
    return ProfiledKernel.FLAGS.keySet().stream().sorted().toList();
  }

  public boolean targetsMark() {
    return target.equals(MARK);
  }

  public boolean targetsKernel() {
    return ProfiledKernel.FLAGS.containsKey(target);
  }

  /** Refuses malformed flags, and those that a kernel would ignore. */
  public void checkFlags() {
    Settings.parse(flags);
    List<String> heeded = ProfiledKernel.FLAGS.get(target);
    for (String flag : flags) {
      if (heeded != null && heeded.stream().noneMatch(flag::startsWith)) {
        throw new IllegalArgumentException(
            flag + " has no effect on " + target + ", which takes " + String.join(", ", heeded));
      }
    }
  }

  MarkVariant variant() {
    return MarkVariant.of(Settings.parse(flags));
  }

  /** The graph whose size is varied: a real heap has only the one size. */
  String scalableGraph() {
    return GraphKind.labels().contains(graph) ? graph : GraphKind.SHUFFLED_TREE.label();
  }

  Graph openGraph() {
    return Graphs.open(graph, objects, new PrintWriter(System.err, true, StandardCharsets.UTF_8));
  }
}
