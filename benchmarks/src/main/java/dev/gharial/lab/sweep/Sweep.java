package dev.gharial.lab.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.process.Host;
import dev.gharial.lab.process.MachinePaths;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.run.Runnables;
import dev.gharial.lab.sweep.SweepPlan.Slot;
import dev.gharial.lab.sweep.SweepPlan.Subject;
import dev.gharial.lab.workloads.ClassWorkload;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A sweep as it was asked for, with the paths that its files have on this machine.
 *
 * @param timeout of each run
 */
public record Sweep(
    List<String> workloads,
    String classPath,
    List<Axis> axes,
    List<String> fixedFlags,
    @Nullable Integer size,
    @Nullable Long seed,
    int repeats,
    Duration timeout) {

  private static final Duration ESTIMATE = Duration.ofSeconds(5);

  /** Always three decimals, so that the text sorts as the times do. */
  private static final DateTimeFormatter INSTANT =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  /** Checks the whole sweep, runs what {@code out} lacks of the shard, and writes the report. */
  public Summary run(Shard shard, Path out, PrintWriter log)
      throws IOException, InterruptedException {
    List<Runnables.Subject> found =
        workloads.stream().map(word -> Runnables.resolve(word, classPath, size)).toList();
    List<Subject> subjects = found.stream().map(this::identify).toList();
    String build = Fingerprint.ofBuild();
    SweepPlan plan =
        new SweepPlan(
            SweepPlan.FORMAT_VERSION,
            command(out),
            subjects,
            axes,
            fixedFlags,
            size,
            seed,
            repeats,
            build);
    List<Slot> slots = plan.slots(shard);
    List<Combination> combinations = plan.combinations();
    // The harness may wait for another command, so whatever needs no JVM is refused before.
    combinations.stream().filter(each -> each.jvmOptions().isEmpty()).forEach(Preflight::parse);
    try (Harness harness = new Harness(out, log)) {
      Preflight.check(combinations, harness);
      Environment environment = Host.describe();
      try (SweepFolder folder = SweepFolder.resume(out, plan)) {
        List<String> words = new ArrayList<>();
        for (int i = 0; i < found.size(); i++) {
          words.add(pin(workloads.get(i), found.get(i), harness.scratch(), out));
        }
        Map<Step, Slot> steps = new LinkedHashMap<>();
        for (Slot slot : slots.stream().filter(folder::lacks).toList()) {
          Combination flags = combinations.get(slot.combination());
          Step.Action action =
              workspace -> {
                String startedAt = INSTANT.format(Instant.now());
                long start = System.nanoTime();
                JsonNode result =
                    workspace.run(flags.jvmOptions(), arguments(words.get(slot.workload()), flags));
                long millis = Duration.ofNanos(System.nanoTime() - start).toMillis();
                String output = Fingerprint.ofFile(workspace.printed());
                return new SweepRun(
                    SweepPlan.FORMAT_VERSION,
                    slot,
                    startedAt,
                    millis,
                    environment,
                    flags.jvmOptions(),
                    output,
                    result,
                    build,
                    harness.load(),
                    harness.notes());
              };
          steps.put(
              new Step(plan.subject(slot), flags.label(), slot.round(), ESTIMATE, timeout, action),
              slot);
        }
        if (steps.size() < slots.size()) {
          int done = slots.size() - steps.size();
          harness.say("resuming: " + done + " of " + slots.size() + " runs are already in " + out);
        }
        harness.run(
            List.copyOf(steps.keySet()),
            outcome -> folder.store(Objects.requireNonNull(steps.get(outcome.step())), outcome));
        return folder.publish(harness.failures(), environment);
      }
    }
  }

  private List<String> arguments(String word, Combination flags) {
    return Stream.of(List.of(word), runOptions(), List.of("+RTS"), flags.runtimeFlags())
        .flatMap(List::stream)
        .toList();
  }

  private Subject identify(Runnables.Subject found) {
    if (found.workload() instanceof ClassWorkload) {
      return new Subject(
          found.name(), Fingerprint.ofClasses(ClassWorkload.classPath(classPath), ""));
    }
    return new Subject(found.name(), found.file() == null ? "" : Fingerprint.ofFile(found.file()));
  }

  /**
   * What {@code run} is given. A program runs from a copy, so that an edit cannot change what is
   * measured. A compiler's heap is never the same twice, so the folder keeps it for later runs.
   */
  private static String pin(String word, Runnables.Subject found, Path scratch, Path out)
      throws IOException {
    if (found.program() != null) {
      return Files.copy(Path.of(word), scratch.resolve(found.name())).toString();
    }
    return Subject.isCompiler(word) ? Graphs.save(word, out).toString() : word;
  }

  /** The options that {@code sweep} hands on to {@code run}. */
  private List<String> runOptions() {
    List<String> words = new ArrayList<>();
    if (!classPath.isEmpty()) {
      words.addAll(List.of("--class-path", classPath));
    }
    if (size != null) {
      words.addAll(List.of("--size", size.toString()));
    }
    if (seed != null) {
      words.addAll(List.of("--seed", seed.toString()));
    }
    return words;
  }

  private String command(Path out) {
    List<String> words = new ArrayList<>(List.of("scripts/gharial", "sweep"));
    words.addAll(workloads);
    axes.forEach(axis -> words.addAll(List.of("--vary", axis.toString())));
    words.addAll(runOptions());
    words.addAll(List.of("--repeats", Integer.toString(repeats)));
    if (!fixedFlags.isEmpty()) {
      words.add("+RTS");
      words.addAll(fixedFlags);
    }
    return Shell.join(words.stream().map(new MachinePaths(out, out)::hide).toList());
  }
}
