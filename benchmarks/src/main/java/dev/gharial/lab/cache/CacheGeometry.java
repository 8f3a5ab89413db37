package dev.gharial.lab.cache;

import dev.gharial.lab.results.Figures;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The dimensions of each {@link CacheLevel}, in that order. */
public record CacheGeometry(List<Dimensions> levels) {
  public static final String EXAMPLE =
      "L1=48k:12,L2=1m:16,L3=32m:16,line=64,TLB=4096:16,page=4k,huge-page=2m";

  private static final int MOST_LINES = 1 << 24;
  private static final int MOST_WAYS = 256;
  private static final Pattern SETTING =
      Pattern.compile("(l[123]|tlb|line|page|huge-page)=(\\d{1,9})([kmg]?)(?::(\\d{1,9}))?");

  /**
   * One cache. A TLB's line is a page.
   *
   * @param source where the figures come from
   */
  public record Dimensions(int sets, int ways, int lineBytes, String source) {
    public long bytes() {
      return lines() * lineBytes;
    }

    public long lines() {
      return (long) sets * ways;
    }
  }

  public Dimensions of(CacheLevel level) {
    return levels.get(level.ordinal());
  }

  public String label(CacheLevel level) {
    return level.isTlb() ? "TLB, " + Figures.size(of(level).lineBytes()) + " pages" : level.name();
  }

  /** The caches and the TLB in one line. */
  public String text() {
    return Stream.of(CacheLevel.L1, CacheLevel.L2, CacheLevel.L3)
            .map(level -> level + " " + Figures.size(of(level).bytes()))
            .collect(Collectors.joining(", "))
        + ", TLB "
        + of(CacheLevel.SMALL_PAGE_TLB).lines()
        + " entries";
  }

  /** This geometry with the figures replaced that a text such as {@link #EXAMPLE} names. */
  public CacheGeometry with(String settings) {
    Map<String, Long> given = new HashMap<>();
    for (String setting : settings.split(",", -1)) {
      Matcher parts = SETTING.matcher(setting.toLowerCase(Locale.ROOT));
      require(parts.matches(), "cannot read '" + setting + "'; give any of " + EXAMPLE);
      String name = parts.group(1);
      long amount = Long.parseLong(parts.group(2)) << 10 * " kmg".indexOf(parts.group(3));
      require(given.put(name, amount) == null, name + " is given twice");
      if (parts.group(4) != null) {
        require(name.matches("l\\d|tlb"), name + " has no ways");
        given.put(name + " ways", Long.parseLong(parts.group(4)));
      }
    }
    return new CacheGeometry(
        Stream.of(CacheLevel.values()).map(level -> changed(level, given)).toList());
  }

  private Dimensions changed(CacheLevel level, Map<String, Long> given) {
    Dimensions old = of(level);
    String name = level.isTlb() ? "TLB" : level.name();
    String key = name.toLowerCase(Locale.ROOT);
    String lineKey =
        !level.isTlb() ? "line" : level == CacheLevel.SMALL_PAGE_TLB ? "page" : "huge-page";
    List<String> keys = Stream.of(key, key + " ways", lineKey).filter(given::containsKey).toList();
    if (keys.isEmpty()) {
      return old;
    }
    long line = given.getOrDefault(lineKey, (long) old.lineBytes());
    require(
        Long.bitCount(line) == 1 && line >= Long.BYTES && line <= 1 << 30,
        lineKey + " must be a power of two from 8 to 1g");
    long ways = given.getOrDefault(key + " ways", (long) old.ways());
    require(ways >= 1 && ways <= MOST_WAYS, name + " must have from 1 to " + MOST_WAYS + " ways");
    // A TLB's size is in entries, and a cache's in bytes.
    long unit = level.isTlb() ? 1 : line;
    long size = given.getOrDefault(key, level.isTlb() ? old.lines() : old.bytes());
    require(
        size > 0 && size % (ways * unit) == 0,
        "%s's size must be a positive multiple of %s, to fill %s ways; it is %s"
            .formatted(name, ways * unit, ways, size));
    require(size / unit <= MOST_LINES, name + " can have at most " + MOST_LINES + " lines");
    String source = "--cache" + (keys.size() == 3 ? "" : "; what that leaves out: " + old.source());
    return new Dimensions((int) (size / unit / ways), (int) ways, (int) line, source);
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalArgumentException("--cache: " + problem);
    }
  }
}
