package dev.gharial.lab.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.experiment.SweepPlan.Slot;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FreshJvm;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Figures;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Runs what a sweep's folder still lacks. A failed run is reported, and the others still run. */
public final class Sweep {
  /** Always three decimals, so that the text sorts as the times do. */
  private static final DateTimeFormatter INSTANT =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  private final SweepRequest request;
  private final Class<?> commandLine;
  private final Duration timeout;
  private final PrintWriter log;

  /**
   * Prepares a sweep.
   *
   * @param commandLine the main class of {@code gharial}
   * @param timeout of each run
   * @param log receives progress
   */
  public Sweep(SweepRequest request, Class<?> commandLine, Duration timeout, PrintWriter log) {
    this.request = request;
    this.commandLine = commandLine;
    this.timeout = timeout;
    this.log = log;
  }

  /** Checks the whole sweep, runs the shard's part of it, and writes the report to {@code out}. */
  public Summary run(Shard shard, Path out) throws IOException, InterruptedException {
    try (FreshJvm jvm = new FreshJvm(out, log)) {
      SweepPlan plan = request.plan(jvm::hidePaths);
      List<Slot> slots = plan.slots(shard);
      List<String> workloads = copyPrograms(plan, jvm.scratch());
      Preflight.check(plan.combinations(), jvm);
      Environment environment = FreshJvm.environment();
      try (SweepFolder folder = SweepFolder.open(out, plan)) {
        Set<Slot> finished = folder.runs().stream().map(SweepRun::slot).collect(Collectors.toSet());
        List<Slot> pending = slots.stream().filter(slot -> !finished.contains(slot)).toList();
        int done = slots.size() - pending.size();
        if (done > 0) {
          say("resuming: " + done + " of " + slots.size() + " runs are already in " + out);
        }
        Runner runner = new Runner(plan, workloads, jvm, folder, environment);
        return folder.publish(runner.runAll(pending), environment);
      }
    }
  }

  /** Programs run from a copy, so that an edit during the sweep cannot change what is measured. */
  private List<String> copyPrograms(SweepPlan plan, Path scratch) throws IOException {
    List<String> words = new ArrayList<>(request.workloads());
    for (int i = 0; i < words.size(); i++) {
      if (Subject.namesProgram(words.get(i))) {
        Path copy = scratch.resolve(plan.workloads().get(i).name());
        words.set(i, Files.copy(Path.of(words.get(i)), copy).toString());
      }
    }
    return words;
  }

  private void say(String line) {
    log.println(line);
    log.flush();
  }

  /** The measuring itself, once everything has been checked and opened. */
  private final class Runner {
    private final SweepPlan plan;
    private final List<Combination> combinations;
    private final List<String> workloads;
    private final FreshJvm jvm;
    private final SweepFolder folder;
    private final Environment environment;

    Runner(
        SweepPlan plan,
        List<String> workloads,
        FreshJvm jvm,
        SweepFolder folder,
        Environment environment) {
      this.plan = plan;
      this.workloads = workloads;
      this.jvm = jvm;
      this.folder = folder;
      this.environment = environment;
      combinations = plan.combinations();
    }

    /** Returns a line for each run that failed. */
    List<String> runAll(List<Slot> slots) throws IOException, InterruptedException {
      List<String> failures = new ArrayList<>();
      long start = System.nanoTime();
      for (int i = 0; i < slots.size(); i++) {
        Slot slot = slots.get(i);
        String label =
            "%s, %s, round %s"
                .formatted(
                    plan.workloads().get(slot.workload()).name(),
                    combinations.get(slot.combination()).label(),
                    slot.round());
        String left = i == 0 ? "" : ", " + timeLeft(start, i, slots.size() - i) + " left";
        say("[" + (i + 1) + "/" + slots.size() + left + "] " + label);
        Optional<String> failure = runOne(slot);
        if (failure.isPresent()) {
          failures.add(label + ": " + failure.get());
          say("FAILED " + failures.getLast());
          folder.storeLog(slot, failures.getLast() + "\n" + jvm.standardError());
        }
      }
      return failures;
    }

    private Optional<String> runOne(Slot slot) throws IOException, InterruptedException {
      Combination combination = combinations.get(slot.combination());
      Path json = jvm.scratch().resolve("result.json");
      Files.deleteIfExists(json);
      List<String> arguments = new ArrayList<>(List.of("run", workloads.get(slot.workload())));
      arguments.addAll(request.runOptions());
      arguments.addAll(List.of("--json", json.toString(), "+RTS"));
      arguments.addAll(combination.runtimeFlags());

      String startedAt = INSTANT.format(Instant.now());
      long start = System.nanoTime();
      Optional<String> failure = jvm.run(combination.jvmOptions(), commandLine, arguments, timeout);
      if (failure.isPresent()) {
        return failure;
      }
      if (!Files.exists(json)) {
        return Optional.of("wrote no result");
      }
      folder.store(
          new SweepRun(
              SweepPlan.FORMAT_VERSION,
              slot,
              startedAt,
              Duration.ofNanos(System.nanoTime() - start).toMillis(),
              environment,
              combination.jvmOptions(),
              Fingerprint.ofFile(jvm.standardOutput()),
              JsonFiles.read(json, JsonNode.class)));
      return Optional.empty();
    }
  }

  private static String timeLeft(long startNanos, int done, int left) {
    return Figures.clock(Duration.ofNanos((System.nanoTime() - startNanos) / done * left));
  }
}
