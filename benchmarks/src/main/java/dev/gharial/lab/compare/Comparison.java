package dev.gharial.lab.compare;

import dev.gharial.lab.report.Table;
import dev.gharial.lab.results.Estimate;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Spread;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The figures that two result folders share, each as a ratio of the second to the first.
 *
 * <p>Figures match by name: the step, the side, parameters such as the size, and what was measured.
 * The fixed flags of two sweeps may differ. The ratio is of geometric means, and its interval is
 * Welch's, on logarithms, with Bonferroni's correction so that all the intervals of a table hold
 * together. No repeat within a folder shows how far the machine drifted between the two, so that is
 * assumed, in the amounts that {@code Noise} gives for each kind of figure.
 */
public final class Comparison {
  private static final String REGRESSION = "REGRESSION";
  private static final List<String> COLUMNS =
      List.of("figure", "A", "B", "runs", "B/A", "interval", "verdict");

  /** The paths of what measures the machine or a peer, and so cannot be Gharial's regression. */
  private static final Pattern NOT_GHARIAL =
      Pattern.compile(
          "noise|layout/java|peers/kernel/limits/.*|peers/(?!kernel/|.*/gharial-).*"
              + "|.*/(c|runghc)|(mark|graph/.*)/c-[^/]*");

  private final double thresholdPercent;
  private final List<String> heading;
  private final List<String> notes = new ArrayList<>();
  private final List<List<String>> rows = new ArrayList<>();

  private record Pair(String name, List<Measurement> before, List<Measurement> after) {
    boolean hasRatio() {
      return before.getFirst().unit().equals(after.getFirst().unit())
          && Stream.concat(before.stream(), after.stream()).allMatch(each -> each.median() > 0);
    }
  }

  /**
   * Reads and compares two folders.
   *
   * @param thresholdPercent how much worse a figure must certainly be to count as a regression
   * @param noisePercent how far the machine's speed is taken to drift between two folders
   * @throws IllegalArgumentException if either is no result folder, or they share no figure
   */
  public Comparison(Path first, Path second, double thresholdPercent, double noisePercent) {
    this.thresholdPercent = thresholdPercent;
    double noise = noisePercent / 100;
    StoredResults before = new StoredResults(first);
    StoredResults after = new StoredResults(second);
    heading = List.of("A: " + before.origin(), "B: " + after.origin(), "");
    notes.add("A and B are medians, and B/A is a ratio of geometric means; less is better.");
    notes.add(
        "The intervals hold together with 95%% confidence, given a noise of %s%% (--noise)."
            .formatted(Figures.number(noisePercent)));
    List<Pair> pairs = pairs(before, after);
    List<Pair> usable = pairs.stream().filter(Pair::hasRatio).toList();
    if (usable.isEmpty()) {
      throw new IllegalArgumentException(
          ("%s and %s have no figure in common: the steps, sizes and varied flags must match,"
                  + " and so must the machines of a folder that has several")
              .formatted(first, second));
    }
    double error = Estimate.ERROR / usable.size();
    usable.forEach(pair -> add(pair, Estimate.unpaired(pair.after(), pair.before(), noise, error)));
    note("Figures without a ratio, for a zero or another unit", pairs.size() - usable.size());
    describe("A", before, pairs.size());
    describe("B", after, pairs.size());
  }

  /** Like machines are paired. Unlike ones are only when each folder has just the one. */
  private List<Pair> pairs(StoredResults before, StoredResults after) {
    boolean oneEach = before.byMachine.size() == 1 && after.byMachine.size() == 1;
    List<Pair> pairs = new ArrayList<>();
    int number = 0;
    for (var one : before.byMachine.entrySet()) {
      for (var two : after.byMachine.entrySet()) {
        boolean alike = one.getKey().equals(two.getKey());
        if (!alike && !oneEach) {
          continue;
        }
        String suffix = oneEach ? "" : " on machine " + ++number;
        if (!oneEach) {
          notes.add("Machine " + number + ": " + one.getKey());
        } else if (!alike) {
          notes.add("The machines differ, so the ratios compare them as well as the code.");
          notes.addAll(List.of("  A: " + one.getKey(), "  B: " + two.getKey()));
        }
        for (var figure : one.getValue().entrySet()) {
          List<Measurement> twin = two.getValue().get(figure.getKey());
          if (twin != null) {
            pairs.add(new Pair(figure.getKey() + suffix, figure.getValue(), twin));
          }
        }
      }
    }
    return pairs;
  }

  private void add(Pair pair, Estimate ratio) {
    String verdict = ratio.low() > 1 + thresholdPercent / 100 ? REGRESSION : ratio.verdict();
    if (NOT_GHARIAL.matcher(pair.before().getFirst().path()).matches()) {
      verdict = ratio.verdict() + " (not Gharial)";
    }
    String runs = pair.before().size() + "/" + pair.after().size();
    String value = Figures.number(ratio.value());
    rows.add(
        List.of(
            pair.name(),
            median(pair.before()),
            median(pair.after()),
            runs,
            value,
            ratio.interval(),
            verdict));
  }

  private static String median(List<Measurement> processes) {
    double median = Spread.of(processes, Measurement::median).median();
    return Figures.number(median) + " " + processes.getFirst().unit();
  }

  private void describe(String letter, StoredResults folder, int shared) {
    note("Figures only in " + letter, folder.count() - shared);
    note("Failures recorded in " + letter, folder.contents.failures().size());
    if (!folder.unread.isEmpty()) {
      notes.add("Steps of " + letter + " without figures: " + String.join(", ", folder.unread));
    }
    folder.contents.notes().stream()
        .filter(note -> note.startsWith("Warning"))
        .forEach(warning -> notes.add(letter + ": " + warning));
  }

  private void note(String what, int count) {
    if (count > 0) {
      notes.add(what + ": " + count + ".");
    }
  }

  private long count(String verdict) {
    return rows.stream().filter(row -> row.getLast().equals(verdict)).count();
  }

  /** Whether the whole interval of any figure of Gharial lies past the threshold. */
  public boolean hasRegression() {
    return count(REGRESSION) > 0;
  }

  /** The table, the notes, and last the conclusion. */
  public List<String> lines() {
    long past = count(REGRESSION);
    String conclusion =
        "%s regression%s past %s%%. Of Gharial's figures, %s worse, %s better, %s not resolved."
            .formatted(
                past == 0 ? "No" : past,
                past > 1 ? "s" : "",
                Figures.number(thresholdPercent),
                past + count("worse"),
                count("better"),
                count("not resolved"));
    List<String> table = new Table("", COLUMNS, rows).lines();
    return Stream.of(heading, table, List.of(""), notes, List.of(conclusion))
        .flatMap(List::stream)
        .toList();
  }
}
