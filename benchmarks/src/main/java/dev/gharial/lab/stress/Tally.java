package dev.gharial.lab.stress;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** What the trials of a stress run have done between them. */
public final class Tally {
  private final long[] programs = new long[Mode.values().length];
  private final DoubleSummaryStatistics exhaustions = new DoubleSummaryStatistics();
  private long steps;
  private long minorCollections;
  private long nonmovingCycles;
  private long copyingMajors;
  private long exhausted;

  void add(Trial trial, Outcome outcome) {
    programs[trial.mode().ordinal()]++;
    steps += outcome.steps();
    minorCollections += outcome.minorCollections();
    if (trial.options().flags().contains("--copying-gc")) {
      copyingMajors += outcome.majorCollections();
    } else {
      nonmovingCycles += outcome.majorCollections();
    }
    exhausted += outcome.exhausted() ? 1 : 0;
    outcome.exhaustions().forEach(exhaustions::accept);
  }

  public long programs() {
    return LongStream.of(programs).sum();
  }

  public long nonmovingCycles() {
    return nonmovingCycles;
  }

  /** How many times the heaps of tight programs were rightly exhausted. */
  public long exhaustions() {
    return exhaustions.getCount();
  }

  private String describeExhaustions() {
    return exhaustions() == 0
        ? ""
        : String.format(
            Locale.ROOT,
            ", %d exhaustions with the model and its allowance at %.0f%% to %.0f%% of the limit (mean %.0f%%)",
            exhaustions(),
            100 * exhaustions.getMin(),
            100 * exhaustions.getMax(),
            100 * exhaustions.getAverage());
  }

  @Override
  public String toString() {
    String modes =
        Stream.of(Mode.values())
            .map(mode -> programs[mode.ordinal()] + " " + mode)
            .collect(Collectors.joining(", "));
    return String.format(
        Locale.ROOT,
        "%d programs (%s; %d ended at their -M), %d steps, %d minor collections, %d non-moving cycles, %d copying major collections%s",
        programs(),
        modes,
        exhausted,
        steps,
        minorCollections,
        nonmovingCycles,
        copyingMajors,
        describeExhaustions());
  }
}
