package dev.gharial.lab.sweep;

import dev.gharial.lab.harness.Outcome;
import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.sweep.SweepPlan.Slot;
import dev.gharial.runtime.files.Draft;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The folder of a sweep, open for writing. Its plan and its runs are the record, and each is
 * written atomically. The summary, the report and the CSV are made again from them.
 *
 * <p>A run's file is {@code runs/wW-cC-rR.json}. Workloads and combinations count from 0, and the
 * last axis changes fastest. {@code log/} keeps what a failed run printed until it succeeds, and
 * {@code .lock} is locked while a process writes. In the summary, a step is {@code
 * sweep/WORKLOAD/FLAGS}, and the environment is the first run's; with unlike machines, each
 * measurement has the parameter {@code machine}.
 */
public final class SweepFolder implements AutoCloseable {
  public static final String PLAN = "plan.json";
  public static final String SUMMARY = "summary.json";
  public static final String REPORT = "index.html";
  private static final String CSV = "runs.csv";
  private static final String LOCK = ".lock";

  private final Path path;
  private final SweepPlan plan;
  private final FileChannel lock;

  private SweepFolder(Path path, SweepPlan plan, FileChannel lock) {
    this.path = path;
    this.plan = plan;
    this.lock = lock;
  }

  /**
   * Opens a folder for the plan's build to add runs to. The runs of version 0.1.0 name no build,
   * and one later build may continue them.
   */
  static SweepFolder resume(Path path, SweepPlan plan) throws IOException {
    if (Files.exists(path.resolve(PLAN))) {
      SweepPlan stored = readPlan(path);
      List<SweepRun> runs = readRuns(path, stored);
      if (!runs.isEmpty()
          && runs.stream()
              .allMatch(run -> run.build() == null || plan.build().equals(run.build()))) {
        return open(path, plan.begunBy(stored.build()));
      }
    }
    return open(path, plan);
  }

  /** Opens a new or empty folder, or one of this plan, perhaps with fewer repeats, and no other. */
  static SweepFolder open(Path path, SweepPlan plan) throws IOException {
    requireUsable(path, plan);
    FileChannel lock;
    try {
      Files.createDirectories(path);
      lock =
          FileChannel.open(path.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw AtomicFiles.failure("write", path, e);
    }
    try {
      if (!acquire(lock)) {
        throw new IllegalArgumentException(
            "another sweep is writing to " + path + "; give each shard its own --out");
      }
      // Again, since another sweep may have come and gone before the lock was taken.
      requireUsable(path, plan);
      if (!Files.exists(path.resolve(PLAN)) || readPlan(path).repeats() < plan.repeats()) {
        JsonFiles.write(path.resolve(PLAN), plan);
      }
      Files.createDirectories(path.resolve("runs"));
      return new SweepFolder(path, plan, lock);
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  private static boolean acquire(FileChannel lock) throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return false;
    }
  }

  private static void requireUsable(Path path, SweepPlan plan) throws IOException {
    if (Files.exists(path.resolve(PLAN))) {
      Optional<String> difference = readPlan(path).differenceFrom(plan);
      if (difference.isPresent()) {
        throw new IllegalArgumentException(
            "%s holds a different sweep (%s); give --out another folder"
                .formatted(path, difference.get()));
      }
    } else if (Files.exists(path) && !isEmptyFolder(path)) {
      throw new IllegalArgumentException(
          path + " is neither empty nor the folder of a sweep; give --out another folder");
    }
  }

  private static boolean isEmptyFolder(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return false;
    }
    try (Stream<Path> entries = Files.list(path)) {
      return entries.allMatch(entry -> entry.endsWith(LOCK) || Draft.isDraft(entry));
    }
  }

  static SweepPlan readPlan(Path folder) {
    Path file = folder.resolve(PLAN);
    if (!Files.exists(file)) {
      throw new IllegalArgumentException(
          folder + " is not the folder of a sweep: it has no " + PLAN);
    }
    return JsonFiles.read(file, SweepPlan.FORMAT_VERSION, SweepPlan.class);
  }

  /** The finished runs of any shard, in the order in which they started. */
  static List<SweepRun> readRuns(Path folder, SweepPlan plan) {
    List<SweepRun> runs = new ArrayList<>();
    for (Slot slot : plan.slots(Shard.WHOLE)) {
      Path file = folder.resolve(runFile(slot));
      if (Files.exists(file)) {
        SweepRun run = JsonFiles.read(file, SweepRun.class);
        if (run.formatVersion() != SweepPlan.FORMAT_VERSION || !run.slot().equals(slot)) {
          throw new IllegalArgumentException(
              file + " is not a run of this sweep; delete it to have it run again");
        }
        runs.add(run);
      }
    }
    runs.sort(Comparator.comparing(SweepRun::startedAt));
    return runs;
  }

  boolean lacks(Slot slot) {
    return !Files.exists(path.resolve(runFile(slot)));
  }

  void store(SweepRun run) throws IOException {
    JsonFiles.write(path.resolve(runFile(run.slot())), run);
    Files.deleteIfExists(path.resolve(logFile(run.slot())));
  }

  /** Stores the {@link SweepRun} of a step, or else what it printed, until that run succeeds. */
  void store(Slot slot, Outcome outcome) {
    try {
      if (outcome.run() != null) {
        store(JsonFiles.convert(outcome.run().result(), SweepRun.class));
      } else {
        Files.createDirectories(path.resolve("log"));
        AtomicFiles.write(path.resolve(logFile(slot)), outcome.problem() + "\n" + outcome.log());
      }
    } catch (IOException e) {
      throw AtomicFiles.failure("write", path, e);
    }
  }

  /**
   * Writes the summary, the report and the CSV.
   *
   * @param fallback the environment to show when no run has finished
   */
  Summary publish(List<String> failures, Environment fallback) throws IOException {
    TreeSet<String> files = new TreeSet<>(List.of(PLAN, SUMMARY, REPORT, CSV));
    for (Slot slot : plan.slots(Shard.WHOLE)) {
      Stream.of(runFile(slot), logFile(slot))
          .filter(file -> Files.exists(path.resolve(file)))
          .forEach(files::add);
    }
    SweepReport report = new SweepReport(plan, readRuns(path, plan));
    Summary summary = report.summary(failures, fallback, List.copyOf(files));
    AtomicFiles.write(path.resolve(CSV), report.csv());
    AtomicFiles.write(path.resolve(REPORT), HtmlReport.render(summary));
    JsonFiles.write(path.resolve(SUMMARY), summary);
    return summary;
  }

  private static String runFile(Slot slot) {
    return "runs/" + slot.id() + ".json";
  }

  private static String logFile(Slot slot) {
    return "log/" + slot.id() + ".txt";
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
