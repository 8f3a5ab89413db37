package dev.gharial.lab.kernelpeers;

import dev.gharial.lab.results.Spread;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What {@link KernelProbe} measured, and the format of its JSON.
 *
 * @param compiler the C compiler and its flags, or why no C ran
 */
public record HeatResult(int formatVersion, String kernel, List<Timing> timings, String compiler) {
  public static final int FORMAT_VERSION = 1;

  /** What a side stands for. */
  public enum Role {
    /** The kernel that the runtime runs when it is given no flags. */
    DEFAULT,
    /** The same work in C. */
    PEER,
    /** A limit of the machine. */
    LIMIT
  }

  /** The nanoseconds that one side took for each {@code unit}, over the rounds. */
  public record Timing(String side, Role role, String unit, Spread nanos) {
    public String text() {
      return side + ": " + nanos.text() + " ns per " + unit;
    }
  }

  /** Sums up several processes' results for one kernel, by the median that each found. */
  public static HeatResult across(List<HeatResult> processes) {
    HeatResult first = processes.getFirst();
    if (processes.size() == 1) {
      return first;
    }
    List<Timing> all = processes.stream().flatMap(each -> each.timings().stream()).toList();
    List<Timing> timings = new ArrayList<>();
    for (Timing timing : first.timings()) {
      List<Timing> same = all.stream().filter(each -> each.side().equals(timing.side())).toList();
      timings.add(
          new Timing(
              timing.side(),
              timing.role(),
              timing.unit(),
              Spread.of(same, each -> each.nanos().median())));
    }
    return new HeatResult(FORMAT_VERSION, first.kernel(), timings, first.compiler());
  }

  /** The side in this role with the least median. */
  public Optional<Timing> fastest(Role role) {
    return timings.stream()
        .filter(timing -> timing.role() == role)
        .min(Comparator.comparingDouble(timing -> timing.nanos().median()));
  }

  /** The runtime's median over that of the fastest C; not a number without both. */
  public double ratio() {
    return median(Role.DEFAULT) / median(Role.PEER);
  }

  private double median(Role role) {
    return fastest(role).map(timing -> timing.nanos().median()).orElse(Double.NaN);
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(kernel + ", median (least-greatest)");
    timings.forEach(timing -> lines.add("  " + timing.text()));
    if (Double.isFinite(ratio())) {
      lines.add(String.format(Locale.ROOT, "against the fastest C: %.2fx", ratio()));
    }
    lines.add("C: " + compiler);
    return lines;
  }
}
