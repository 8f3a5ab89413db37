package dev.gharial.lab.profile;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.cache.CacheLevel;
import dev.gharial.lab.cache.Misses;
import dev.gharial.lab.cache.ModelledMark;
import dev.gharial.lab.cache.Region;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The cache model's counts, as charts, tables and words that all say that they are modelled. */
record ModelSection(ModelledMark modelled) {
  /** A level with fewer misses for each object than this is not where the time goes. */
  private static final double NOTABLE = 0.05;

  private static final int TYPES = 12;
  private static final List<CacheLevel> OUTERMOST_FIRST =
      List.of(CacheLevel.L3, CacheLevel.L2, CacheLevel.L1);

  /** Where the misses of the outermost level that has many fall, and how many are prefetched. */
  String clause() {
    Misses misses = modelled.misses();
    var notable =
        OUTERMOST_FIRST.stream().filter(at -> perObject(misses.at(at)) >= NOTABLE).toList();
    if (notable.isEmpty()) {
      return "has under " + Figures.number(NOTABLE) + " modelled L1 misses per object";
    }
    CacheLevel level = notable.getFirst();
    String share = Figures.percent(misses.prefetchedAt(level), misses.at(level));
    String ahead = ", a median of " + distance(misses.medianAhead()) + " objects ahead";
    String prefetched =
        share + " of these prefetched" + (misses.prefetchedAt(level) == 0 ? "" : ahead);
    // What L3 absorbs, such as the bitmap, still costs time.
    String inner = level == CacheLevel.L3 ? split(CacheLevel.L2) + " and " : "";
    return "has " + inner + split(level) + ", " + prefetched + topType();
  }

  private String topType() {
    if (modelled.types().isEmpty()) {
      return "";
    }
    ModelledMark.Type top = modelled.types().getFirst();
    return "; of the %s L2 misses per object that it waits for, %s fall on %s"
        .formatted(fixed(waited()), Figures.percent(top.waited(), waited()), top.name());
  }

  private long waited() {
    return modelled.misses().at(CacheLevel.L2) - modelled.misses().prefetchedAt(CacheLevel.L2);
  }

  private String split(CacheLevel level) {
    Misses misses = modelled.misses();
    long all = misses.at(level);
    String shares =
        Stream.of(Region.values())
            .filter(region -> 200 * misses.at(level, region) >= all)
            .sorted(Comparator.comparingLong(region -> -misses.at(level, region)))
            .map(region -> Figures.percent(misses.at(level, region), all) + " on " + region.label())
            .collect(Collectors.joining(", "));
    return "%s modelled %s misses per object (%s)"
        .formatted(Figures.number(perObject(all)), label(level), shares);
  }

  private static Experiment.Builder bars(String title, String axis) {
    return Experiment.bars(title, axis, "modelled misses", "per object");
  }

  /** A bar, to three decimals. */
  private static Spread bar(double value) {
    return Spread.of(Math.round(1000 * value) / 1000.0);
  }

  Section section(String command, String sentence) {
    Misses misses = modelled.misses();
    var where = bars("Modelled misses, by what was wanted", "level");
    var how = bars("Modelled misses, prefetched or not", "level");
    for (CacheLevel level : CacheLevel.values()) {
      for (Region region : Region.values()) {
        where.point(region.label(), label(level), bar(perObject(misses.at(level, region))));
      }
      long prefetched = misses.prefetchedAt(level);
      how.point("prefetched", label(level), bar(perObject(prefetched)));
      how.point("waited for", label(level), bar(perObject(misses.at(level) - prefetched)));
    }
    List<Experiment> charts = new ArrayList<>(List.of(where.build(command), how.build(command)));
    List<String> notes = new ArrayList<>();
    notes.add(
        "These figures are modelled, not measured: the addresses that the real kernel touches in"
            + " one cycle go through least-recently-used caches. The model has no hardware"
            + " prefetcher, no other core and no time.");
    List<Table> tables = new ArrayList<>(List.of(counts(), geometry()));
    if (!modelled.types().isEmpty()) {
      addTypes(tables, charts, command);
    }
    if (misses.usedPrefetches() > 0) {
      charts.add(distances(command));
      String used = Figures.percent(misses.usedPrefetches(), misses.prefetchedAt(CacheLevel.L1));
      notes.add("Of the lines prefetched into the modelled L1, " + used + " were used there.");
    }
    return new Section("Modelled misses", notes, command, tables, charts, List.of(sentence));
  }

  private void addTypes(List<Table> tables, List<Experiment> charts, String command) {
    String title = "Modelled L2 misses waited for, by type";
    Experiment.Builder chart = bars(title, "type");
    List<List<String>> rows = new ArrayList<>();
    for (ModelledMark.Type type : modelled.types().stream().limit(TYPES).toList()) {
      chart.point("waited for", type.name(), Spread.of(perObject(type.waited())));
      rows.add(
          List.of(
              type.name(),
              Figures.percent(type.objects(), modelled.objects()),
              Figures.percent(type.waited(), waited()),
              Figures.number((double) type.waited() / type.objects())));
    }
    charts.add(chart.build(command));
    List<String> columns =
        List.of("type", "share of objects", "share of misses", "misses per object of the type");
    tables.add(1, new Table(title, columns, rows));
  }

  private Experiment distances(String command) {
    Misses misses = modelled.misses();
    String title = "Modelled distance from a prefetch to its use";
    var chart = Experiment.bars(title, "objects marked in between", "prefetched lines", "%");
    for (int from = 0; from <= Misses.FARTHEST; from = Math.max(1, 2 * from)) {
      int to = Math.clamp(2L * from, 1, Misses.FARTHEST + 1);
      double share =
          100.0 * Arrays.stream(misses.ahead(), from, to).sum() / misses.usedPrefetches();
      String range = to == from + 1 ? distance(from) : from + "-" + (to - 1);
      chart.point("lines", range, bar(share));
    }
    return chart.build(command);
  }

  private Table counts() {
    Misses misses = modelled.misses();
    List<String> columns = new ArrayList<>(List.of("on", "accesses"));
    Stream.of(CacheLevel.values()).map(this::label).forEach(columns::add);
    List<List<String>> rows = new ArrayList<>();
    for (Region region : Region.values()) {
      List<String> row =
          new ArrayList<>(List.of(region.label(), fixed(misses.accesses()[region.ordinal()])));
      for (CacheLevel level : CacheLevel.values()) {
        long all = misses.at(level, region);
        row.add(fixed(all) + " (" + Figures.percent(misses.prefetchedAt(level, region), all) + ")");
      }
      rows.add(row);
    }
    return new Table("Modelled misses per object, and the share prefetched", columns, rows);
  }

  private Table geometry() {
    List<List<String>> rows = new ArrayList<>();
    for (CacheLevel level : CacheLevel.values()) {
      CacheGeometry.Dimensions cache = modelled.geometry().of(level);
      rows.add(
          List.of(
              label(level),
              Figures.size(cache.bytes()),
              Long.toString(cache.lines()),
              Integer.toString(cache.ways()),
              Figures.size(cache.lineBytes()),
              cache.source()));
    }
    return new Table(
        "The modelled caches", List.of("level", "covers", "entries", "ways", "line", "from"), rows);
  }

  private static String distance(int objects) {
    return objects + (objects == Misses.FARTHEST ? " or more" : "");
  }

  private String fixed(long count) {
    return String.format(Locale.ROOT, "%.3f", perObject(count));
  }

  private String label(CacheLevel level) {
    return modelled.geometry().label(level);
  }

  private double perObject(long count) {
    return modelled.perObject(count);
  }
}
