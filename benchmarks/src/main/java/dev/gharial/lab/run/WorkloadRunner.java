package dev.gharial.lab.run;

import dev.gharial.lab.replay.Replay;
import dev.gharial.lab.run.MutatorThreads.Outcome;
import dev.gharial.lab.workloads.Workloads;
import dev.gharial.runtime.Heap;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Runs a plan on a new heap, checks its answer and gathers the measurements. */
public final class WorkloadRunner {
  private WorkloadRunner() {}

  /**
   * Runs {@code plan}, sampling memory at the interval unless it is null. The heap is closed by the
   * time this returns or throws. A {@link Replay} must have been loaded.
   *
   * @throws ChecksumException if the mutators disagree with each other or with the known checksum
   */
  public static Run run(RunPlan plan, @Nullable Duration sampleInterval) {
    Meter meter = new Meter(plan.options(), sampleInterval);
    Replay replay = plan.workload() instanceof Replay graph ? graph : null;
    List<Outcome> outcomes;
    Replay.Ending ending;
    try (Heap heap = Heap.open(plan.options())) {
      if (replay != null) {
        replay.setUp(heap, plan.mutators());
      }
      outcomes = meter.measure(heap, () -> MutatorThreads.run(plan, heap));
      ending = replay == null ? null : replay.finish(heap);
    }
    long checksum = agreedChecksum(plan, outcomes) + (ending == null ? 0 : ending.checksum());

    Durations stalls = new Durations();
    Durations responses = new Durations();
    Integer rate = plan.rate();
    double achievedRate = outcomes.getFirst().achievedRate();
    long startNanos = outcomes.getFirst().startNanos();
    long endNanos = outcomes.getFirst().endNanos();
    for (Outcome outcome : outcomes) {
      stalls.add(outcome.stalls());
      responses.add(outcome.responses());
      achievedRate = Math.min(achievedRate, outcome.achievedRate());
      startNanos = Math.min(startNanos, outcome.startNanos());
      endNanos = Math.max(endNanos, outcome.endNanos());
    }
    return meter.run(
        new Meter.Subject(
            plan.workload().name(),
            plan.size(),
            plan.seed(),
            plan.mutators(),
            Long.toUnsignedString(checksum),
            ending),
        new Meter.Timing(
            startNanos,
            endNanos,
            plan.workload().hasOperations() && rate == null ? stalls : null,
            responses,
            rate == null || responses.count() == 0
                ? null
                : Responses.of(rate, achievedRate, responses)));
  }

  private static long agreedChecksum(RunPlan plan, List<Outcome> outcomes) {
    String run = plan.workload().name() + " (size " + plan.size() + ", seed " + plan.seed() + ")";
    long checksum = outcomes.getFirst().checksum();
    for (Outcome outcome : outcomes) {
      if (outcome.checksum() != checksum) {
        throw new ChecksumException(
            "the mutators of "
                + run
                + " disagree: checksums "
                + Long.toUnsignedString(checksum)
                + " and "
                + Long.toUnsignedString(outcome.checksum()));
      }
    }
    OptionalLong known = Workloads.knownChecksum(plan.workload().name(), plan.size(), plan.seed());
    if (known.isPresent() && known.getAsLong() != checksum) {
      throw new ChecksumException(
          run
              + " gave checksum "
              + Long.toUnsignedString(checksum)
              + ", not "
              + Long.toUnsignedString(known.getAsLong()));
    }
    return checksum;
  }
}
