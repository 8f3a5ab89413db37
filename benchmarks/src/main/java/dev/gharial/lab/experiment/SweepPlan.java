package dev.gharial.lab.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a sweep measures: the content of {@code plan.json}. All its shards share it.
 *
 * @param command reproduces the sweep; two plans may differ in this and still be the same
 * @param build the fingerprint of Gharial's classes
 */
public record SweepPlan(
    int formatVersion,
    String command,
    List<Subject> workloads,
    List<Axis> axes,
    List<String> fixedFlags,
    @Nullable Integer size,
    @Nullable Long seed,
    int repeats,
    String build) {

  static final int FORMAT_VERSION = 1;
  private static final int MAX_RUNS = 100_000;

  /** One run: indices from 0 into the workloads and the combinations, and a round from 1. */
  record Slot(int workload, int combination, int round) {
    String id() {
      return "w" + workload + "-c" + combination + "-r" + round;
    }
  }

  /** Refuses a plan that contradicts itself, or is too large. */
  public SweepPlan {
    if (repeats < 1) {
      throw new IllegalArgumentException("--repeats must be at least 1, not " + repeats);
    }
    requireDistinct(workloads.stream().map(Subject::name).toList(), "two workloads are named ");
    requireDistinct(axes.stream().map(Axis::name).toList(), "--vary is given twice for ");
    double runs = (double) workloads.size() * repeats;
    for (Axis axis : axes) {
      runs *= axis.values().size();
      for (String flag : fixedFlags) {
        if (axis.sets(flag)) {
          throw new IllegalArgumentException(
              "+RTS " + flag + " fixes what --vary " + axis + " varies; remove one of them");
        }
      }
    }
    if (runs > MAX_RUNS) {
      throw new IllegalArgumentException(
          "a sweep takes at most " + MAX_RUNS + " runs; vary less, or lower --repeats");
    }
  }

  private static void requireDistinct(List<String> names, String complaint) {
    for (String name : names) {
      if (names.indexOf(name) != names.lastIndexOf(name)) {
        throw new IllegalArgumentException(complaint + name);
      }
    }
  }

  /** Every combination, with the last axis changing fastest. */
  List<Combination> combinations() {
    List<List<String>> rows = List.of(List.of());
    for (Axis axis : axes) {
      List<List<String>> longer = new ArrayList<>();
      for (List<String> row : rows) {
        for (String value : axis.values()) {
          longer.add(Stream.concat(row.stream(), Stream.of(value)).toList());
        }
      }
      rows = longer;
    }
    return rows.stream().map(row -> new Combination(axes, row, fixedFlags)).toList();
  }

  /**
   * The shard's runs, in order. A pass takes one workload through every combination, and is never
   * split, so that each machine has every side of a ratio. A workload's passes alternate in
   * direction within the shard, so that a drift in the machine's speed favours no side.
   */
  List<Slot> slots(Shard shard) {
    int passes = workloads.size() * repeats;
    if (shard.count() > passes) {
      throw new IllegalArgumentException(
          "this sweep splits into at most "
              + passes
              + " shards, one for each repeat of each workload; raise --repeats");
    }
    int combinations = combinations().size();
    int[] taken = new int[workloads.size()];
    List<Slot> slots = new ArrayList<>();
    for (int pass = shard.index() - 1; pass < passes; pass += shard.count()) {
      int workload = pass % workloads.size();
      boolean forwards = (taken[workload]++ + shard.index()) % 2 == 1;
      for (int i = 0; i < combinations; i++) {
        slots.add(
            new Slot(workload, forwards ? i : combinations - 1 - i, pass / workloads.size() + 1));
      }
    }
    return slots;
  }

  /** The first way in which this plan measures something other than {@code other} does. */
  Optional<String> differenceFrom(SweepPlan other) {
    return Stream.of(
            differ("workloads", names(), other.names()),
            differ("--vary", axes, other.axes),
            differ("+RTS flags", fixedFlags, other.fixedFlags),
            differ("--size", size, other.size),
            differ("--seed", seed, other.seed),
            differ("--repeats", repeats, other.repeats),
            differ("the workloads' code", fingerprints(), other.fingerprints()),
            differ("Gharial's build", build, other.build))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private List<String> names() {
    return workloads.stream().map(Subject::name).toList();
  }

  private List<String> fingerprints() {
    return workloads.stream().map(Subject::fingerprint).toList();
  }

  private static Optional<String> differ(String what, @Nullable Object one, @Nullable Object two) {
    return Objects.equals(one, two)
        ? Optional.empty()
        : Optional.of(
            "%s: %s, not %s"
                .formatted(what, Objects.toString(one, "unset"), Objects.toString(two, "unset")));
  }
}
