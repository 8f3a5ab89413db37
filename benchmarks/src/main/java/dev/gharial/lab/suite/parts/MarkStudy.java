package dev.gharial.lab.suite.parts;

import dev.gharial.lab.mark.MarkResult;
import dev.gharial.lab.mark.MarkResult.Variant;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The table of mark loops and bitmaps from {@code gharial mark}. */
public final class MarkStudy implements Study<MarkResult> {
  private static final Goal DEFAULT_OVER_PLAIN =
      new Goal("Default mark loop: speed against plain", Relation.AT_LEAST, 3, Target.TIMES);
  private static final Goal DEFAULT_OVER_C =
      new Goal("Default mark loop: time against C", Relation.AT_MOST, 1.3, Target.TIMES);
  private static final Goal BATCH_OVER_PLAIN =
      new Goal("Pure-Java batch loop: speed against plain", Relation.AT_LEAST, 2, Target.TIMES);

  private static final double TWO_THREAD_SPEED_UP = 1.6;

  private static final Duration SET_UP = Duration.ofSeconds(12);
  private static final Duration ROUND = Duration.ofSeconds(10);

  private final int rounds;

  public MarkStudy(Preset preset) {
    rounds = preset.choose(1, 5, 9);
  }

  @Override
  public List<Step<MarkResult>> steps() {
    Step.Action<MarkResult> action =
        workspace ->
            workspace.gharial(
                List.of(
                    "mark",
                    "--rounds",
                    Integer.toString(rounds),
                    "--json",
                    workspace.output().toString()),
                MarkResult.class);
    return List.of(new Step<>("mark", 1, SET_UP.plus(ROUND.multipliedBy(rounds)), action));
  }

  @Override
  public List<String> omissions() {
    return rounds == 1
        ? List.of("The quick preset times each mark loop once, so there is no spread.")
        : List.of();
  }

  @Override
  public List<Section> sections(List<Measured<MarkResult>> results, Optional<Spread> noiseFloorMs) {
    MarkResult table = results.getFirst().result();
    String command = "scripts/gharial mark --rounds " + rounds;
    Experiment.Builder chart = chart("Marking " + table.graph(), table);
    targets(table).forEach(chart::target);
    List.of("byte", "atomic").forEach(bitmap -> chart.target(twoThreads(table, bitmap)));
    List<String> notes =
        List.of(
            "Each loop marks the same " + table.objects() + " objects. Shorter is better.",
            "Default: " + fastest(table, Variant::isDefault).map(MarkStudy::cite).orElse("not run"),
            "Prefetch: " + table.prefetch(),
            "C peer: " + table.cPeer());
    return List.of(
        new Section("Mark loops", notes, command, List.of(), List.of(chart.build(command))));
  }

  /** A bar for each variant. */
  static Experiment.Builder chart(String title, MarkResult table) {
    Experiment.Builder chart = Experiment.bars(title, "loop", "time", "ns per object");
    for (Variant variant : table.variants()) {
      chart.point(variant.bitmap() + " bitmap", label(variant), table.spreadOf(variant));
    }
    return chart;
  }

  private static List<Target> targets(MarkResult table) {
    Optional<Variant> standard = fastest(table, Variant::isDefault);
    Optional<Variant> batch = fastest(table, variant -> variant.loop().equals("batch"));
    Optional<Variant> c = fastest(table, variant -> variant.loop().equals("c-fifo"));
    return List.of(
        ratio(DEFAULT_OVER_PLAIN, plainFor(table, standard), standard, "a loop did not run"),
        ratio(DEFAULT_OVER_C, standard, c, "C peer: " + table.cPeer()),
        ratio(BATCH_OVER_PLAIN, plainFor(table, batch), batch, "a loop did not run"));
  }

  /** Two threads are held against one thread of the same loop and bitmap. */
  private static Target twoThreads(MarkResult table, String bitmap) {
    Optional<Variant> two =
        table.variants().stream()
            .filter(variant -> variant.threads() == 2 && variant.bitmap().equals(bitmap))
            .findFirst();
    Optional<Variant> one =
        two.flatMap(
            pair ->
                fastest(
                    table,
                    variant ->
                        variant.loop().equals(pair.loop())
                            && variant.enqueue().equals(pair.enqueue())
                            && variant.bitmap().equals(bitmap)));
    String name = "Two mark threads: speed against one, " + bitmap + " bitmap";
    Goal goal = new Goal(name, Relation.AT_LEAST, TWO_THREAD_SPEED_UP, Target.TIMES);
    return ratio(goal, one, two, "no loop ran on two threads, which needs two processors");
  }

  /** The baseline is the faster plain loop with the same bitmap, whichever way it enqueues. */
  private static Optional<Variant> plainFor(MarkResult table, Optional<Variant> rival) {
    return rival.flatMap(
        tuned ->
            fastest(
                table,
                variant ->
                    variant.loop().equals("plain") && variant.bitmap().equals(tuned.bitmap())));
  }

  private static Optional<Variant> fastest(MarkResult table, Predicate<Variant> wanted) {
    return table.variants().stream()
        .filter(variant -> variant.threads() == 1)
        .filter(wanted)
        .min(Comparator.comparingDouble(Variant::nsPerObject));
  }

  private static Target ratio(
      Goal goal, Optional<Variant> over, Optional<Variant> under, String whyMissing) {
    if (over.isEmpty() || under.isEmpty()) {
      return goal.notMeasured(whyMissing);
    }
    return goal.judge(
        over.get().nsPerObject() / under.get().nsPerObject(),
        cite(over.get()) + " / " + cite(under.get()));
  }

  private static String cite(Variant variant) {
    return "%s ns (%s, %s)"
        .formatted(Figures.number(variant.nsPerObject()), label(variant), variant.bitmap());
  }

  private static String label(Variant variant) {
    return variant.loop()
        + (variant.depth() > 0 ? " " + variant.depth() : "")
        + ", "
        + variant.enqueue()
        + (variant.threads() > 1 ? ", " + variant.threads() + " threads" : "");
  }
}
