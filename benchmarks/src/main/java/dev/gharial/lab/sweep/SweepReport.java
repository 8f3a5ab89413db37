package dev.gharial.lab.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.graphs.Programs;
import dev.gharial.lab.io.Csv;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Measurement;
import dev.gharial.lab.results.Results;
import dev.gharial.lab.sweep.SweepPlan.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Describes the finished runs of a sweep. Each kind of machine gets sections of its own. */
final class SweepReport {
  private static final List<String> CSV_FIELDS =
      List.of(
          ("size seed checksum wallMs cpuMs startupMs totalPauseMs p50PauseMs p99PauseMs maxPauseMs"
                  + " maxStallMs pauseCount allocatedBytes copiedBytes maxLiveBytes peakHeapBytes"
                  + " peakResidentBytes minorCollections majorCollections fullCollectionMs")
              .split(" "));

  private final SweepPlan plan;
  private final List<Combination> combinations;
  private final List<SweepRun> runs;
  private final List<String> machines;
  private final Results results = new Results();

  SweepReport(SweepPlan plan, List<SweepRun> runs) {
    this.plan = plan;
    this.runs = runs;
    combinations = plan.combinations();
    machines = runs.stream().map(SweepRun::machine).distinct().toList();
    runs.forEach(this::record);
  }

  Summary summary(List<String> failedRuns, Environment fallback, List<String> files) {
    List<String> failures = new ArrayList<>(failedRuns);
    List<String> notes = notes();
    List<Section> sections = new ArrayList<>();
    for (int i = 0; i < plan.workloads().size(); i++) {
      int workload = i;
      String name = plan.workloads().get(i).name();
      List<SweepRun> own = runs.stream().filter(run -> run.slot().workload() == workload).toList();
      // Each shard makes its own heap of a compiler, so only the runs of one round share it.
      Function<SweepRun, Integer> input = run -> Subject.isCompiler(name) ? run.slot().round() : 0;
      if (differ(own, input, run -> run.result().path("checksum").asText())) {
        failures.add(name + ": the runs disagree on the checksum; see runs.csv");
      } else if (Programs.isProgram(name) && differ(own, input, SweepRun::output)) {
        notes.add("The runs of " + name + " did not all print the same.");
      }
      if (own.stream().anyMatch(run -> run.result().hasNonNull("fullCollectionMs"))) {
        notes.add(
            name + " is replayed: its shapes and sharing are kept, but lifetimes are synthetic.");
      }
      for (String machine : machines) {
        List<SweepRun> alike = own.stream().filter(run -> run.machine().equals(machine)).toList();
        String where = machines.size() == 1 ? "" : " on machine " + (machines.indexOf(machine) + 1);
        if (!alike.isEmpty()) {
          sections.add(new SweepSection(plan, name + where, alike).build());
        }
      }
    }
    // A warning outlasts a resumption or a merge, with the load that gave rise to it.
    Optional<SweepRun> censusVisitor =
        runs.stream().reduce((a, b) -> b.notes().isEmpty() && !a.notes().isEmpty() ? a : b);
    censusVisitor.ifPresent(run -> notes.addAll(run.notes()));
    return new Summary(
        Summary.FORMAT_VERSION,
        List.of(),
        failures,
        plan.command(),
        "sweep",
        runs.isEmpty() ? "" : runs.getFirst().startedAt(),
        runs.stream().mapToLong(SweepRun::elapsedMs).sum() / 1000,
        notes,
        runs.isEmpty() ? fallback : runs.getFirst().environment(),
        sections,
        results.runs(),
        files,
        List.of(),
        results.measurements(),
        censusVisitor.map(SweepRun::load).orElse(null));
  }

  /** Whether two runs with the same input gave different answers. */
  private static boolean differ(
      List<SweepRun> runs, Function<SweepRun, Integer> input, Function<SweepRun, String> answer) {
    return runs.stream().map(run -> input.apply(run) + " " + answer.apply(run)).distinct().count()
        > runs.stream().map(input).distinct().count();
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    int planned = plan.slots(Shard.WHOLE).size();
    if (runs.size() < planned) {
      notes.add("This folder holds " + runs.size() + " of the sweep's " + planned + " runs.");
    }
    if (runs.stream().map(SweepRun::build).distinct().count() > 1) {
      notes.add(
          "Warning: a later build continued this sweep. Medians pool both builds; no pair does.");
    }
    if (machines.size() > 1) {
      notes.add("The runs come from unlike machines, whose figures are kept apart.");
      for (int i = 0; i < machines.size(); i++) {
        notes.add("Machine " + (i + 1) + ": " + machines.get(i));
      }
    }
    return notes;
  }

  private void record(SweepRun run) {
    ObjectNode result = run.result().deepCopy();
    result.put("machine", run.machine());
    String subject = plan.subject(run.slot());
    String side = combination(run).label();
    results.add(
        new Results.Run(Measurement.path(subject, side), run.slot().round(), result),
        run.measure(subject, side, machines.size() > 1));
  }

  /** A header, and a row for each run. */
  String csv() {
    List<String> header = new ArrayList<>(List.of("workload"));
    plan.axes().forEach(axis -> header.add(axis.name()));
    header.addAll(List.of("round", "startedAt", "machine"));
    header.addAll(CSV_FIELDS);
    StringBuilder text = new StringBuilder(Csv.row(header));
    for (SweepRun run : runs) {
      List<Object> row =
          new ArrayList<>(List.of(plan.workloads().get(run.slot().workload()).name()));
      row.addAll(combination(run).values());
      row.addAll(List.of(run.slot().round(), run.startedAt(), run.machine()));
      for (String field : CSV_FIELDS) {
        JsonNode value = run.result().path(field);
        row.add(value.isNumber() ? value.numberValue() : value.asText(""));
      }
      text.append(Csv.row(row));
    }
    return text.toString();
  }

  private Combination combination(SweepRun run) {
    return combinations.get(run.slot().combination());
  }
}
