package dev.gharial.lab.cache;

import dev.gharial.lab.cache.CacheGeometry.Dimensions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks Linux for this machine's geometry. Hypervisors invent figures, so each is checked. */
public final class HostCaches {
  private static final String ASSUMED = "assumed";
  private static final int TLB_WAYS = 8;
  private static final int TLB_ENTRIES = 1536;
  private static final List<Dimensions> COMMON =
      List.of(
          new Dimensions(64, 8, 64, ASSUMED),
          new Dimensions(1024, 16, 64, ASSUMED),
          new Dimensions(32768, 16, 64, ASSUMED));

  /** For each level, the least and the most KiB that are believed. */
  private static final int[][] KIB = {{8, 256}, {128, 64 << 10}, {512, 1 << 20}};

  /**
   * The entries of the instruction TLB, by AMD's family: Zen 1 and 2, Zen 3 and 4, Zen 5. The "TLB
   * size" of {@code /proc/cpuinfo} is their sum with those of the data TLB.
   */
  private static final Map<Long, Integer> INSTRUCTION_TLB = Map.of(23L, 1024, 25L, 512, 26L, 2048);

  /** From this family on the processor counts in units of 32, which only recent kernels undo. */
  private static final int ZEN_5 = 26;

  private HostCaches() {}

  /** This machine's geometry, with common figures wherever the system gives no plausible ones. */
  public static CacheGeometry detect() {
    return read(HostCaches::text);
  }

  /** Takes the text of each file by its path; that of an absent one is empty. */
  static CacheGeometry read(UnaryOperator<String> files) {
    List<Dimensions> levels = new ArrayList<>(COMMON);
    for (int index = 0; index < 2 * COMMON.size(); index++) {
      String folder = "/sys/devices/system/cpu/cpu0/cache/index" + index + "/";
      int level = (int) number(files.apply(folder + "level"), "^") - 1;
      if (level >= 0 && level < COMMON.size() && !files.apply(folder + "type").startsWith("I")) {
        levels.set(level, cache(level, name -> number(files.apply(folder + name), "^")));
      }
    }
    String cpuInfo = files.apply("/proc/cpuinfo");
    levels.add(tlb(cpuInfo, number(files.apply("/proc/self/smaps"), "KernelPageSize:") << 10, 12));
    String huge = files.apply("/sys/kernel/mm/transparent_hugepage/hpage_pmd_size");
    levels.add(tlb(cpuInfo, number(huge, "^"), 21));
    return new CacheGeometry(List.copyOf(levels));
  }

  private static Dimensions cache(int level, ToLongFunction<String> figure) {
    long kib = figure.applyAsLong("size");
    long ways = figure.applyAsLong("ways_of_associativity");
    long line = figure.applyAsLong("coherency_line_size");
    boolean plausible =
        kib >= KIB[level][0]
            && kib <= KIB[level][1]
            && ways >= 2
            && ways <= 64
            && List.of(32L, 64L, 128L, 256L).contains(line)
            && (kib << 10) % (ways * line) == 0;
    if (plausible) {
      return new Dimensions((int) ((kib << 10) / ways / line), (int) ways, (int) line, "sysfs");
    }
    Dimensions common = COMMON.get(level);
    String note = "assumed, since sysfs's %s KiB in %s ways of %s-byte lines is not plausible";
    return new Dimensions(
        common.sets(), common.ways(), common.lineBytes(), note.formatted(kib, ways, line));
  }

  private static Dimensions tlb(String cpuInfo, long pageBytes, int commonPageShift) {
    long family = cpuInfo.contains("AuthenticAMD") ? number(cpuInfo, "cpu family\\s*:") : 0;
    long given = number(cpuInfo, "TLB size\\s*:");
    boolean scaled = family >= ZEN_5 && given < 512;
    long instructions = INSTRUCTION_TLB.getOrDefault(family, 0);
    long entries = (scaled ? 32 * given : given) - instructions;
    String source =
        "cpuinfo's %s%s, less %s for instructions; ways assumed"
            .formatted(given, scaled ? " times 32" : "", instructions);
    if (instructions == 0 || entries < 1024 || entries > 16384 || entries % TLB_WAYS != 0) {
      entries = TLB_ENTRIES;
      source = ASSUMED + (given == 0 ? "" : ", since cpuinfo's " + given + " gives no data TLB");
    }
    boolean known =
        Long.bitCount(pageBytes) == 1 && pageBytes >= 1 << commonPageShift && pageBytes <= 1 << 30;
    return new Dimensions(
        (int) entries / TLB_WAYS,
        TLB_WAYS,
        known ? (int) pageBytes : 1 << commonPageShift,
        source + "; page size " + (known ? "from the system" : ASSUMED));
  }

  /** The number that first follows a pattern, or 0. */
  private static long number(String text, String before) {
    Matcher found = Pattern.compile(before + "\\s*(\\d{1,10})(?!\\d)").matcher(text);
    return found.find() ? Long.parseLong(found.group(1)) : 0;
  }

  private static String text(String file) {
    try {
      return Files.readString(Path.of(file), StandardCharsets.ISO_8859_1);
    } catch (IOException absent) {
      return "";
    }
  }
}
