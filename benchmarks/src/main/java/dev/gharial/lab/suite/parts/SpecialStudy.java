package dev.gharial.lab.suite.parts;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.special.Probe;
import dev.gharial.lab.suite.study.Configuration.Collector;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.Step;
import dev.gharial.lab.suite.study.Study;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What weak pointers, compact regions, stable references, blocked threads, deep roots, huge arrays
 * and pinned arrays cost.
 */
public final class SpecialStudy implements Study<Probe.Result> {
  private static final List<String> NOTES =
      List.of(
          "Weak chain: each weak pointer's value is the next one's key, and only the first key is"
              + " held. A sample is one whole major collection of a new chain, made head first or"
              + " tail first. The target takes the slower order at each length.",
          "Compact region: the heap holds one list of 32-byte links and nothing else. A sample is"
              + " the mean of as many major collections as fill 20 ms.",
          "Minor pause: each collection finds 32 KB alive in the nursery, and one new reference of"
              + " the kind that is counted. A sample is the median of 50 pauses.",
          "Blocked threads: each waits on an MVar of its own, and all are old. A sample is one pause"
              + " that starts a concurrent cycle. A round takes 15 from a new heap of each size.",
          "Deep roots and fresh array: every root or element refers to one old object, and 32 KB"
              + " are alive in the nursery. A sample is one pause, with the caches emptied before"
              + " it. An array is made anew for each.",
          "Pinned arrays: 1 in 64 arrays of 32 bytes is kept. The copying collector pins whole"
              + " blocks, and the non-moving one gives each array a cell.");

  private final Preset preset;
  private final List<Job> jobs = new ArrayList<>();

  /** One JVM. A probe that compares the collectors itself is given none. */
  private record Job(Probe probe, Optional<Collector> collector) {
    String name() {
      return "special/"
          + probe.name().toLowerCase(Locale.ROOT).replace('_', '-')
          + collector.map(chosen -> "/" + chosen).orElse("");
    }
  }

  private record Cost(int rounds, long setUpMs, long roundMs) {}

  public SpecialStudy(Preset preset) {
    this.preset = preset;
    for (Probe probe : List.of(Probe.WEAK_CHAIN, Probe.COMPACT, Probe.MINOR_PAUSE)) {
      jobs.add(new Job(probe, Optional.of(Collector.COPYING)));
      jobs.add(new Job(probe, Optional.of(Collector.NONMOVING)));
    }
    jobs.add(new Job(Probe.BLOCKED_THREADS, Optional.of(Collector.NONMOVING)));
    if (preset != Preset.QUICK) {
      jobs.add(new Job(Probe.DEEP_ROOTS, Optional.of(Collector.NONMOVING)));
      jobs.add(new Job(Probe.FRESH_ARRAY, Optional.of(Collector.NONMOVING)));
    }
    jobs.add(new Job(Probe.PINNED, Optional.empty()));
  }

  @Override
  public List<Step<Probe.Result>> steps() {
    return jobs.stream().map(this::step).toList();
  }

  private Cost cost(Probe probe) {
    return switch (probe) {
      case WEAK_CHAIN -> new Cost(preset.choose(1, 5, 11), 3000, 1500);
      case COMPACT -> new Cost(preset.choose(1, 3, 11), 4500, 500);
      case MINOR_PAUSE -> new Cost(preset.choose(3, 9, 21), 4500, 20);
      case BLOCKED_THREADS -> new Cost(preset.choose(1, 3, 9), 2000, 2000);
      case DEEP_ROOTS -> new Cost(preset.choose(1, 15, 31), 1200, 150);
      case FRESH_ARRAY -> new Cost(preset.choose(1, 7, 21), 1500, 450);
      case PINNED -> new Cost(preset.choose(1, 3, 7), 2000, 1500);
    };
  }

  private Step<Probe.Result> step(Job job) {
    Cost cost = cost(job.probe());
    return new Step<>(
        job.name(),
        1,
        Duration.ofMillis(cost.setUpMs() + cost.rounds() * cost.roundMs()),
        workspace -> {
          List<String> arguments = new ArrayList<>();
          arguments.add(job.probe().name());
          arguments.add(Integer.toString(cost.rounds()));
          arguments.add(workspace.output().toString());
          job.collector().ifPresent(collector -> arguments.addAll(collector.flags()));
          return workspace.java(Probe.class.getName(), arguments, Probe.Result.class);
        });
  }

  @Override
  public List<Section> sections(
      List<Measured<Probe.Result>> results, Optional<Spread> noiseFloorMs) {
    List<Experiment> charts = new ArrayList<>();
    for (Job job : jobs) {
      for (Measured<Probe.Result> measured : results) {
        if (measured.step().equals(job.name())) {
          charts.add(chart(job, new SpecialCharts(measured.result().samples())));
        }
      }
    }
    return List.of(
        new Section("Special objects", NOTES, preset.command("^special/"), List.of(), charts));
  }

  private Experiment chart(Job job, SpecialCharts charts) {
    String collector = job.collector().map(Collector::toString).orElse("");
    Experiment.Builder chart =
        switch (job.probe()) {
          case WEAK_CHAIN -> charts.weakChain(collector);
          case COMPACT -> charts.compact(collector);
          case MINOR_PAUSE -> charts.minorPause(collector);
          case BLOCKED_THREADS -> charts.blockedThreads();
          case DEEP_ROOTS -> charts.bounded("Deep root stack", "roots");
          case FRESH_ARRAY -> charts.bounded("Fresh array", "elements");
          case PINNED -> charts.pinned();
        };
    return chart.build(preset.command(job.name()));
  }
}
