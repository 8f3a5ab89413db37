package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the statistics that GHC prints. It knows nothing of Gharial, and is strict on columns. */
final class GhcStatistics {
  private static final String COUNT = "[ \\d]{5,}";
  private static final String TIME = "[ \\d]{2,}\\.\\d{3}s";
  private static final String PAUSES =
      "(?<elapsed>" + TIME + ") {5}\\d\\.\\d{4}s {4}(?<max>\\d\\.\\d{4})s";

  /** Each line's name, where {@code #} stands for a generation, and its form. */
  private static final Map<String, String> LINES =
      Map.ofEntries(
          Map.entry("allocated", "(?<n>[ ,\\d]{16}) bytes allocated in the heap"),
          Map.entry("copied", "(?<n>[ ,\\d]{16}) bytes copied during GC"),
          Map.entry(
              "residency", "(?<n>[ ,\\d]{16}) bytes maximum residency \\(\\d+ sample\\(s\\)\\)"),
          Map.entry("slop", "(?<n>[ ,\\d]{16,}) bytes maximum slop"),
          Map.entry(
              "memory",
              "(?<n>[ \\d]{16}) MiB total memory in use \\(\\d+ Mi?B lost due to fragmentation\\)"),
          Map.entry("heading", " {37}Tot time \\(elapsed\\)  Avg pause  Max pause"),
          Map.entry(
              "colls#",
              "  Gen  (?<gen>\\d) {5}(?<n>"
                  + COUNT
                  + ") colls, "
                  + COUNT
                  + " par {3}"
                  + TIME
                  + "  "
                  + PAUSES),
          Map.entry("syncs#", "  Gen  (?<gen>\\d) {5}(?<n>" + COUNT + ") syncs, {22}" + PAUSES),
          Map.entry("concurrent#", "  Gen  (?<gen>\\d) {6}concurrent, {13}" + TIME + "  " + PAUSES),
          Map.entry(
              "balance",
              "  Parallel GC work balance: (?<n>[\\d.]+)% \\(serial 0%, perfect 100%\\)"),
          Map.entry(
              "tasks",
              "  TASKS: \\d+ \\(\\d+ bound, \\d+ peak workers \\(\\d+ total\\), using -N(?<n>\\d+)\\)"),
          Map.entry(
              "sparks",
              "  SPARKS: (?<n>\\d+) \\(\\d+ converted, \\d+ overflowed, \\d+ dud, \\d+ GC'd, \\d+ fizzled\\)"),
          Map.entry("INIT", time("INIT   ")),
          Map.entry("MUT", time("MUT    ")),
          Map.entry("GC", time("GC     ")),
          Map.entry("CONC", time("CONC GC")),
          Map.entry("EXIT", time("EXIT   ")),
          Map.entry("Total", time("Total  ")),
          Map.entry("rate", "  Alloc rate {4}(?<n>[,\\d]+) bytes per MUT second"),
          Map.entry(
              "productivity",
              "  Productivity [ \\d]{3}\\.\\d% of total user, (?<n>[\\d.]+)% of total elapsed"));

  private static final Pattern COLLECTION =
      Pattern.compile(
          "(?m)^([ \\d]{9}) [ \\d]{9} [ \\d]{9}( [ \\d]{2}\\.\\d{3}){2}( [ \\d]{4}\\.\\d{3}){2}( [ \\d]{4}){2}  \\(Gen:  \\d\\)$");
  private static final Pattern LAST_LINE = Pattern.compile("(?m)^([ \\d]{9}) {22}0.000  0.000$");
  private static final Pattern ONE_LINE =
      Pattern.compile(
          "<<ghc: (\\d+) bytes, \\d+ GCs, \\d+/\\d+ avg/max bytes residency \\(\\d+ samples\\), \\d+M in use"
              + "(, \\d+\\.\\d{3} (INIT|MUT|GC) \\(\\d+\\.\\d{3} elapsed\\)){3} :ghc>>\n");
  private static final Pattern PAIR = Pattern.compile(" [\\[,]\\(\"([\\w ]+)\", \"([\\d.]+)\"\\)");

  private GhcStatistics() {}

  private static String time(String name) {
    return "  " + name + " time  [ \\d]{3}\\.\\d{3}s  \\((?<n>[ \\d]{3}\\.\\d{3})s elapsed\\)";
  }

  /** The main number of each line of {@code -s}, in order, from the first to the productivity. */
  static Map<String, Double> summary(String text) {
    Map<String, Double> found = new LinkedHashMap<>();
    for (String line : text.lines().dropWhile(each -> !each.contains("bytes allocated")).toList()) {
      if (!line.isEmpty() && !found.containsKey("productivity")) {
        read(line, found);
      }
    }
    return found;
  }

  private static void read(String line, Map<String, Double> found) {
    for (Map.Entry<String, String> form : LINES.entrySet()) {
      Matcher match = Pattern.compile(form.getValue()).matcher(line);
      if (match.matches()) {
        Set<String> groups = match.namedGroups().keySet();
        found.put(
            groups.contains("gen") ? form.getKey().replace("#", match.group("gen")) : form.getKey(),
            groups.contains("n") ? Double.parseDouble(match.group("n").replace(",", "")) : 0);
        return;
      }
    }
    throw new AssertionError("not a line of GHC's summary: '" + line + "'");
  }

  /** What each line of {@code -S} says was allocated, the closing line included. */
  static List<Long> allocations(String text) {
    return Stream.concat(COLLECTION.matcher(text).results(), LAST_LINE.matcher(text).results())
        .map(match -> Long.parseLong(match.group(1).strip()))
        .toList();
  }

  /** The bytes allocated, from a file of {@code -t}. */
  static long oneLine(String text) {
    Matcher match = ONE_LINE.matcher(text.substring(text.indexOf('\n') + 1));
    assertThat(match.matches()).as(text).isTrue();
    return Long.parseLong(match.group(1));
  }

  /** The pairs of a file of {@code -t --machine-readable}, in order. */
  static Map<String, Double> pairs(String text) {
    List<String> lines = text.lines().toList();
    assertThat(lines.get(1)).startsWith(" [(");
    assertThat(lines.getLast()).isEqualTo(" ]");
    Map<String, Double> pairs = new LinkedHashMap<>();
    for (String line : lines.subList(1, lines.size() - 1)) {
      Matcher match = PAIR.matcher(line);
      assertThat(match.matches()).as(line).isTrue();
      pairs.put(match.group(1), Double.parseDouble(match.group(2)));
    }
    return pairs;
  }
}
