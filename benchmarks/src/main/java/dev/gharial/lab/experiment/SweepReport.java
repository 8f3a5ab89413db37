package dev.gharial.lab.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.Csv;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Describes the finished runs of a sweep. Each kind of machine gets sections of its own. */
final class SweepReport {
  private static final List<String> CSV_FIELDS =
      List.of(
          "size",
          "seed",
          "checksum",
          "wallMs",
          "cpuMs",
          "startupMs",
          "totalPauseMs",
          "p50PauseMs",
          "p99PauseMs",
          "maxPauseMs",
          "maxStallMs",
          "pauseCount",
          "allocatedBytes",
          "copiedBytes",
          "maxLiveBytes",
          "peakHeapBytes",
          "peakResidentBytes",
          "minorCollections",
          "majorCollections");

  private final SweepPlan plan;
  private final List<Combination> combinations;
  private final List<SweepRun> runs;
  private final List<String> machines;

  SweepReport(SweepPlan plan, List<SweepRun> runs) {
    this.plan = plan;
    this.runs = runs;
    combinations = plan.combinations();
    machines = runs.stream().map(SweepRun::machine).distinct().toList();
  }

  Summary summary(List<String> failedRuns, Environment fallback, List<String> files) {
    List<String> failures = new ArrayList<>(failedRuns);
    List<String> notes = notes();
    List<Section> sections = new ArrayList<>();
    for (int i = 0; i < plan.workloads().size(); i++) {
      int workload = i;
      String name = plan.workloads().get(i).name();
      List<SweepRun> own = runs.stream().filter(run -> run.slot().workload() == workload).toList();
      if (differ(own, run -> run.result().path("checksum").asText())) {
        failures.add(name + ": the runs disagree on the checksum; see runs.csv");
      } else if (Subject.namesProgram(name) && differ(own, SweepRun::output)) {
        notes.add("The runs of " + name + " did not all print the same.");
      }
      sections.addAll(sections(name, own));
    }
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
        runs.stream().map(this::entry).toList(),
        files,
        List.of(),
        List.of(),
        null);
  }

  private static boolean differ(List<SweepRun> runs, Function<SweepRun, String> answer) {
    return runs.stream().map(answer).distinct().count() > 1;
  }

  private List<Section> sections(String workload, List<SweepRun> own) {
    List<Section> sections = new ArrayList<>();
    for (int i = 0; i < machines.size(); i++) {
      String machine = machines.get(i);
      List<SweepRun> alike = own.stream().filter(run -> run.machine().equals(machine)).toList();
      if (!alike.isEmpty()) {
        String title = machines.size() == 1 ? workload : workload + " on machine " + (i + 1);
        sections.add(new SweepSection(plan, title, alike).build());
      }
    }
    return sections;
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    int planned = plan.slots(Shard.WHOLE).size();
    if (runs.size() < planned) {
      notes.add("This folder holds " + runs.size() + " of the sweep's " + planned + " runs.");
    }
    if (machines.size() > 1) {
      notes.add("The runs come from unlike machines, whose figures are kept apart.");
      for (int i = 0; i < machines.size(); i++) {
        notes.add("Machine " + (i + 1) + ": " + machines.get(i));
      }
    }
    return notes;
  }

  private dev.gharial.lab.results.Results.Run entry(SweepRun run) {
    ObjectNode result = run.result().deepCopy();
    result.put("machine", run.machine());
    String step = "sweep/" + workload(run) + "/" + combination(run).label();
    return new dev.gharial.lab.results.Results.Run(step, run.slot().round(), result);
  }

  /** A header, and a row for each run. */
  String csv() {
    List<String> header = new ArrayList<>(List.of("workload"));
    plan.axes().forEach(axis -> header.add(axis.name()));
    header.addAll(List.of("round", "startedAt", "machine"));
    header.addAll(CSV_FIELDS);
    StringBuilder text = new StringBuilder(Csv.row(header));
    for (SweepRun run : runs) {
      List<Object> row = new ArrayList<>(List.of(workload(run)));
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

  private String workload(SweepRun run) {
    return plan.workloads().get(run.slot().workload()).name();
  }

  private Combination combination(SweepRun run) {
    return combinations.get(run.slot().combination());
  }
}
