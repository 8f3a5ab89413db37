package dev.gharial.lab.sweep;

import dev.gharial.lab.graphs.Graphs;
import dev.gharial.lab.harness.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a sweep measures: the content of {@code plan.json}. All its shards share it.
 *
 * @param command reproduces the sweep; two plans may differ in this and still be the same
 * @param build the fingerprint of the classes of Gharial that began it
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

  /**
   * A workload.
   *
   * @param fingerprint of its file or its class path; empty for one that is built in
   */
  public record Subject(String name, String fingerprint) {
    static boolean isCompiler(String name) {
      return name.equals(Graphs.JAVAC) || name.equals(Graphs.GHC);
    }
  }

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
    if (workloads.isEmpty()) {
      throw new IllegalArgumentException("workloads is empty");
    }
    if (workloads.stream().anyMatch(each -> each.name().isBlank())) {
      throw new IllegalArgumentException("a workload's name is empty");
    }
    requireDistinct(workloads.stream().map(Subject::name).toList(), "two workloads are named ");
    requireDistinct(axes.stream().map(Axis::name).toList(), "--vary is given twice for ");
    double runs = (double) workloads.size() * repeats;
    for (Axis axis : axes) {
      if (axis.values().isEmpty()) {
        throw new IllegalArgumentException("the axis " + axis.name() + " has no values");
      }
      requireDistinct(axis.values(), "the axis " + axis.name() + " repeats the value ");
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
   * split, so that each machine has every side of a ratio. More repeats move no pass. The harness's
   * order goes by a pass's turn in the shard, which may hold only even rounds.
   */
  List<Slot> slots(Shard shard) {
    int passes = workloads.size() * repeats;
    if (shard.count() > passes) {
      throw new IllegalArgumentException(
          "this sweep splits into at most "
              + passes
              + " shards, one for each repeat of each workload; raise --repeats");
    }
    List<Integer> combinations = IntStream.range(0, combinations().size()).boxed().toList();
    int[] taken = new int[workloads.size()];
    List<Slot> slots = new ArrayList<>();
    for (int pass = shard.index() - 1; pass < passes; pass += shard.count()) {
      int workload = pass % workloads.size();
      for (int combination : Step.inTurn(taken[workload]++ + shard.index(), combinations)) {
        slots.add(new Slot(workload, combination, pass / workloads.size() + 1));
      }
    }
    return slots;
  }

  /** The name of a run's step, without its flags. */
  String subject(Slot slot) {
    return "sweep/" + workloads.get(slot.workload()).name();
  }

  SweepPlan begunBy(String other) {
    return new SweepPlan(
        formatVersion, command, workloads, axes, fixedFlags, size, seed, repeats, other);
  }

  /** The first way in which {@code other} is neither this plan nor this one with more repeats. */
  Optional<String> differenceFrom(SweepPlan other) {
    return Stream.of(
            differ("workloads", names(), other.names()),
            differ("--vary", axes, other.axes),
            differ("+RTS flags", fixedFlags, other.fixedFlags),
            differ("--size", size, other.size),
            differ("--seed", seed, other.seed),
            differ("--repeats", repeats, Math.min(repeats, other.repeats)),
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
