package dev.gharial.lab.suite.race;

import static dev.gharial.lab.suite.race.RaceScores.WORKLOADS;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.report.Target;
import dev.gharial.lab.results.Figures;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.suite.race.RaceScores.Pair;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The race's part of the report. */
final class RaceSection {
  private static final List<RaceMeasure> MEASURES = List.of(RaceMeasure.values());

  private static final List<String> METHOD =
      List.of(
          "Every side does the same work on objects with the same fields, in a fresh process, and"
              + " must print the same checksum. A ratio is Gharial's median over the peer's, so"
              + " below 1 Gharial is ahead. Its interval runs from the least to the greatest ratio"
              + " within one round.",
          ("GHC compiles with %s. The JVMs get %s. A roomy heap has %s MiB; a tight one has the"
                  + " peak heap of gharial-best's first run.")
              .formatted(
                  String.join(" ", GhcPeer.COMPILER_FLAGS),
                  String.join(" ", RaceRunner.JVM_FLAGS),
                  RaceRunner.ROOMY_MEBIBYTES));

  private final RaceScores scores;
  private final String command;

  RaceSection(RaceScores scores, String command) {
    this.scores = scores;
    this.command = command;
  }

  Section build(Optional<Spread> noiseFloorMs) {
    List<Table> tables = new ArrayList<>(List.of(sides()));
    for (String workload : WORKLOADS) {
      tables.add(figures(workload));
      tables.add(ratios(workload));
    }
    tables.removeIf(table -> table.rows().isEmpty());
    List<Experiment> charts =
        MEASURES.stream()
            .map(measure -> chart(measure, noiseFloorMs))
            .filter(chart -> !chart.series().isEmpty() || !chart.targets().isEmpty())
            .toList();
    List<String> findings = new ArrayList<>(standings());
    findings.addAll(problems());
    return new Section("The race", METHOD, command, tables, charts, findings);
  }

  private Table sides() {
    List<List<String>> rows = new ArrayList<>();
    for (RaceSide side : RaceSide.ALL) {
      WORKLOADS.stream()
          .flatMap(workload -> scores.runs(workload, side).stream())
          .findFirst()
          .ifPresent(
              run ->
                  rows.add(List.of(side.toString(), run.runtime(), String.join(" ", side.flags))));
    }
    return new Table("The sides", List.of("side", "runtime", "flags"), rows);
  }

  private Table figures(String workload) {
    List<List<String>> rows = new ArrayList<>();
    int size = 0;
    for (RaceSide side : RaceSide.ALL) {
      List<RaceResult> runs = scores.runs(workload, side);
      if (!runs.isEmpty()) {
        size = runs.getFirst().size();
        rows.add(row(side.toString(), measure -> scores.figure(workload, side, measure)));
      }
    }
    return new Table(
        workload + " " + size,
        columns("side", measure -> measure.label + " (" + measure.unit + ")"),
        rows);
  }

  private Table ratios(String workload) {
    List<List<String>> rows =
        Pair.all().stream()
            .filter(pair -> scores.ratio(workload, pair, RaceMeasure.WALL).isPresent())
            .map(pair -> row(pair.toString(), measure -> scores.ratio(workload, pair, measure)))
            .toList();
    return new Table(workload + ": ratios", columns("sides", measure -> measure.label), rows);
  }

  private static List<String> columns(String first, Function<RaceMeasure, String> heading) {
    return Stream.concat(Stream.of(first), MEASURES.stream().map(heading)).toList();
  }

  private static List<String> row(String name, Function<RaceMeasure, Optional<Spread>> cell) {
    return columns(name, measure -> cell.apply(measure).map(Spread::text).orElse("-"));
  }

  private Experiment chart(RaceMeasure measure, Optional<Spread> noiseFloorMs) {
    Experiment.Builder chart =
        Experiment.bars("The race: " + measure.label, "side", measure.label, measure.unit);
    for (RaceSide side : RaceSide.ALL) {
      for (String workload : WORKLOADS) {
        scores
            .figure(workload, side, measure)
            .ifPresent(figure -> chart.point(workload, side.toString(), figure));
      }
    }
    if (measure == RaceMeasure.STALL) {
      chart.noiseFloor(noiseFloorMs);
    }
    new RaceTargets(scores).of(measure).forEach(chart::target);
    return chart.build(command);
  }

  /** For each pair, its wall time and then every measure on which Gharial is behind. */
  private List<String> standings() {
    List<String> findings = new ArrayList<>();
    for (Pair pair : Pair.all()) {
      List<String> walls = new ArrayList<>();
      for (String workload : WORKLOADS) {
        scores
            .ratio(workload, pair, RaceMeasure.WALL)
            .ifPresent(ratio -> walls.add(describe(workload, ratio)));
      }
      if (walls.isEmpty()) {
        continue;
      }
      List<String> losses = losses(pair);
      findings.add(
          "Against %s, the wall time of %s is: %s. %s."
              .formatted(
                  pair.theirs(),
                  pair.ours(),
                  String.join(", ", walls),
                  losses.isEmpty()
                      ? "Gharial loses on no measure in every round"
                      : "Gharial loses on " + String.join("; ", losses)));
    }
    return findings;
  }

  /** A loss is one in every round. Bytes allocated only show that the work is the same. */
  private List<String> losses(Pair pair) {
    List<String> losses = new ArrayList<>();
    for (RaceMeasure measure : MEASURES) {
      List<String> lost = new ArrayList<>();
      double worst = 0;
      for (String workload : WORKLOADS) {
        Optional<Spread> ratio = scores.ratio(workload, pair, measure);
        if (measure != RaceMeasure.ALLOCATED && ratio.isPresent() && ratio.get().min() > 1) {
          lost.add(workload);
          worst = Math.max(worst, ratio.get().median());
        }
      }
      if (!lost.isEmpty()) {
        losses.add(
            "%s (%s, %s%s)"
                .formatted(
                    measure.label,
                    lost.size() == WORKLOADS.size() ? "every workload" : String.join(", ", lost),
                    lost.size() == 1 ? "" : "up to ",
                    Figures.number(worst) + Target.TIMES));
      }
    }
    return losses;
  }

  private static String describe(String workload, Spread ratio) {
    String text = workload + " " + Figures.number(ratio.median()) + Target.TIMES;
    if (ratio.count() == 1) {
      return text + " (unrepeated)";
    }
    return ratio.min() <= 1 && ratio.max() >= 1 ? text + " (no clear difference)" : text;
  }

  private List<String> problems() {
    Map<String, List<String>> workloadsByProblem = new LinkedHashMap<>();
    for (RaceSide side : RaceSide.ALL) {
      for (String workload : WORKLOADS) {
        scores
            .problem(workload, side)
            .ifPresent(
                problem ->
                    workloadsByProblem
                        .computeIfAbsent(side + " " + problem, absent -> new ArrayList<>())
                        .add(workload));
      }
    }
    return workloadsByProblem.entrySet().stream()
        .map(
            each ->
                "No figures on " + String.join(", ", each.getValue()) + ": " + each.getKey() + ".")
        .toList();
  }
}
