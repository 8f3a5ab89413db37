package dev.gharial.lab.sweep;

import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.sweep.SweepPlan.Slot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Joins the folders of one sweep's shards. */
public final class Merge {
  private Merge() {}

  /**
   * Adds the runs of the folders to {@code out}, and writes its report. Nothing is written unless
   * all hold one plan, but for its repeats, and no two hold different measurements of one run.
   */
  public static Summary of(List<Path> folders, Path out) throws IOException {
    List<Path> sources = new ArrayList<>(folders);
    if (Files.exists(out.resolve(SweepFolder.PLAN))) {
      sources.add(out);
    }
    Path fullest =
        Collections.max(
            sources, Comparator.comparingInt(each -> SweepFolder.readPlan(each).repeats()));
    SweepPlan plan = SweepFolder.readPlan(fullest);
    Map<Slot, SweepRun> runs = new LinkedHashMap<>();
    for (Path folder : sources) {
      Optional<String> difference = SweepFolder.readPlan(folder).differenceFrom(plan);
      if (difference.isPresent()) {
        throw new IllegalArgumentException(
            "%s holds a different sweep from %s (%s)".formatted(folder, fullest, difference.get()));
      }
      for (SweepRun run : SweepFolder.readRuns(folder, plan)) {
        SweepRun known = runs.putIfAbsent(run.slot(), run);
        if (known != null && !known.equals(run)) {
          throw new IllegalArgumentException(
              "%s and an earlier folder each measured run %s; merge shards of one split, or compare"
                  .formatted(folder, run.slot().id()));
        }
      }
    }
    if (runs.isEmpty()) {
      throw new IllegalArgumentException("none of the folders holds a finished run");
    }
    if (runs.values().stream().map(SweepRun::build).filter(Objects::nonNull).distinct().count()
        > 1) {
      throw new IllegalArgumentException("the folders were continued by different builds");
    }
    return write(plan, List.copyOf(runs.values()), out);
  }

  /** A folder that was there already keeps its whole files, and a new one is removed on failure. */
  private static Summary write(SweepPlan plan, List<SweepRun> runs, Path out) throws IOException {
    Environment environment = runs.getFirst().environment();
    // Runs that make no report fail here, before anything is written.
    new SweepReport(plan, runs).summary(List.of(), environment, List.of());
    boolean isNew = !Files.exists(out, LinkOption.NOFOLLOW_LINKS);
    try (SweepFolder merged = SweepFolder.open(out, plan)) {
      try {
        for (SweepRun run : runs) {
          merged.store(run);
        }
        return merged.publish(List.of(), environment);
      } catch (IOException | RuntimeException e) {
        if (isNew) {
          FileTrees.delete(out);
        }
        throw e;
      }
    }
  }
}
