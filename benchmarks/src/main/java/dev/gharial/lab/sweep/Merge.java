package dev.gharial.lab.sweep;

import dev.gharial.lab.report.Summary;
import dev.gharial.lab.sweep.SweepPlan.Slot;
import java.io.IOException;
import java.nio.file.Files;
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
    try (SweepFolder merged = SweepFolder.open(out, plan)) {
      for (SweepRun run : runs.values()) {
        merged.store(run);
      }
      return merged.publish(List.of(), runs.values().iterator().next().environment());
    }
  }
}
