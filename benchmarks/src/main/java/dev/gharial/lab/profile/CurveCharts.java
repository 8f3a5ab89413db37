package dev.gharial.lab.profile;

import dev.gharial.lab.cache.MarkVariant;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The timings of all the JVMs, with huge pages and without, as charts. */
record CurveCharts(ProfileJob job, List<Curves> huge, List<Curves> small) {
  private static final String TIME = "time per object";

  Section section(String command) {
    String axis = Curves.loopOf(job).equals("fifo") ? "FIFO depth" : "batch size";
    List<Experiment> charts = new ArrayList<>();
    for (boolean hugePages : List.of(true, false)) {
      Experiment.Builder chart =
          Experiment.lines("Against " + axis + pages(hugePages), axis, TIME, "ns");
      List<Curves.Timing> timings = timings(hugePages, Curves::byDepth);
      for (String enqueue : Curves.ENQUEUEINGS) {
        for (int depth : timings.stream().map(Curves.Timing::depth).distinct().sorted().toList()) {
          chart.point(enqueue, Integer.toString(depth), spread(timings, enqueue, depth));
        }
      }
      chart.reference(Curves.RANDOM_LOADS, spread(timings, Curves.RANDOM_LOADS, 0).median());
      charts.add(chart.build(command));
    }
    charts.add(bySize(true, command));
    charts.add(bySize(false, command));
    List<String> notes =
        List.of(
            "Depth 0 is the plain loop. Random loads are independent loads from as much memory as"
                + " the graph's objects take: the limit for a loop that misses once for each"
                + " object. Heap size is varied on "
                + job.scalableGraph()
                + ", at depth "
                + job.variant().depth()
                + ".",
            "Each page size has JVMs of its own. The system granted "
                + Figures.size(huge.getFirst().hugePageBytes())
                + " of huge pages when asked for them, and "
                + Figures.size(small.getFirst().hugePageBytes())
                + " when not.");
    return new Section("Measured time", notes, command, List.of(), charts);
  }

  private Experiment bySize(boolean hugePages, String command) {
    Experiment.Builder chart =
        Experiment.lines("Against heap size" + pages(hugePages), "heap size", TIME, "ns");
    Map<String, Map<String, List<Curves.Timing>>> points = new LinkedHashMap<>();
    for (Curves.Timing timing : timings(hugePages, Curves::bySize)) {
      points
          .computeIfAbsent(timing.series(), absent -> new LinkedHashMap<>())
          .computeIfAbsent(Figures.size(timing.bytes()), absent -> new ArrayList<>())
          .add(timing);
    }
    points.forEach(
        (series, bySize) ->
            bySize.forEach(
                (size, all) -> chart.point(series, size, Spread.of(all, Curves.Timing::nanos))));
    return chart.build(command);
  }

  /** The end of the sentence: what the job's variant takes, beside the plain loop and the limit. */
  String clause() {
    MarkVariant variant = job.variant();
    List<Curves.Timing> timings = timings(true, Curves::byDepth);
    String plain = spread(timings, variant.enqueue(), 0).text();
    return "measured, an object takes "
        + spread(timings, variant.enqueue(), variant.depth()).text()
        + " ns, against "
        + (variant.depth() == 0 ? "" : plain + " in the plain loop and ")
        + spread(timings, Curves.RANDOM_LOADS, 0).text()
        + " for an independent random load";
  }

  private static String pages(boolean hugePages) {
    return hugePages ? ", with huge pages" : ", without huge pages";
  }

  private List<Curves.Timing> timings(
      boolean hugePages, Function<Curves, List<Curves.Timing>> curve) {
    return (hugePages ? huge : small).stream().map(curve).flatMap(List::stream).toList();
  }

  private static Spread spread(List<Curves.Timing> timings, String series, int depth) {
    return Spread.of(
        timings.stream()
            .filter(each -> each.series().equals(series) && each.depth() == depth)
            .toList(),
        Curves.Timing::nanos);
  }
}
