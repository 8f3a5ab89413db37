package dev.gharial.lab.cache;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The dimensions of each {@link CacheLevel}, in that order. */
public record CacheGeometry(List<Dimensions> levels) {
  private static final String ASSUMED = "assumed";
  private static final int TLB_WAYS = 8;
  private static final int TLB_ENTRIES = 1536;
  private static final Pattern TLB_SIZE = Pattern.compile("TLB size\\s*: ([1-9]\\d{1,5}) 4K pages");
  private static final List<Dimensions> FALLBACKS =
      List.of(
          new Dimensions(64, 8, 64, ASSUMED),
          new Dimensions(1024, 16, 64, ASSUMED),
          new Dimensions(32768, 16, 64, ASSUMED));

  /**
   * One cache. A TLB's line is a page.
   *
   * @param source where the figures come from
   */
  public record Dimensions(int sets, int ways, int lineBytes, String source) {
    public Dimensions {
      if (sets < 1 || ways < 1 || Integer.bitCount(lineBytes) != 1) {
        throw new IllegalArgumentException("a cache needs sets, ways and a power-of-two line");
      }
    }

    public long bytes() {
      return (long) sets * ways * lineBytes;
    }
  }

  public Dimensions of(CacheLevel level) {
    return levels.get(level.ordinal());
  }

  /** This machine's geometry, with common figures wherever the system gives none. */
  public static CacheGeometry host() {
    return read(Path.of("/sys/devices/system/cpu/cpu0/cache"), Path.of("/proc/cpuinfo"));
  }

  static CacheGeometry read(Path caches, Path cpuInfo) {
    List<Dimensions> levels = new ArrayList<>(FALLBACKS);
    for (int index = 0; Files.isDirectory(caches.resolve("index" + index)); index++) {
      Path cache = caches.resolve("index" + index);
      int level = number(cache.resolve("level"));
      int sets = number(cache.resolve("number_of_sets"));
      int ways = number(cache.resolve("ways_of_associativity"));
      int line = number(cache.resolve("coherency_line_size"));
      boolean usable = sets > 0 && ways > 0 && Integer.bitCount(line) == 1;
      boolean holdsData = !text(cache.resolve("type")).equals("Instruction");
      if (usable && holdsData && level >= 1 && level <= FALLBACKS.size()) {
        levels.set(level - 1, new Dimensions(sets, ways, line, "sysfs"));
      }
    }
    Matcher tlb = TLB_SIZE.matcher(text(cpuInfo));
    boolean known = tlb.find();
    int sets = (known ? Integer.parseInt(tlb.group(1)) : TLB_ENTRIES) / TLB_WAYS;
    levels.add(new Dimensions(sets, TLB_WAYS, 4096, known ? "cpuinfo; ways assumed" : ASSUMED));
    levels.add(new Dimensions(sets, TLB_WAYS, 2 << 20, "assumed to be as for small pages"));
    return new CacheGeometry(List.copyOf(levels));
  }

  private static int number(Path file) {
    String text = text(file);
    return text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
  }

  private static String text(Path file) {
    try {
      return Files.readString(file).strip();
    } catch (IOException absent) {
      return "";
    }
  }
}
