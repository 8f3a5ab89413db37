package dev.gharial.lab.sweep;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One value of each axis, with the flags that all combinations share. */
record Combination(List<Axis> axes, List<String> values, List<String> fixedFlags) {
  List<String> runtimeFlags() {
    List<String> flags = new ArrayList<>(fixedFlags);
    for (int i = 0; i < axes.size(); i++) {
      flags.addAll(axes.get(i).runtimeFlags(values.get(i)));
    }
    return flags;
  }

  List<String> jvmOptions() {
    List<String> options = new ArrayList<>();
    for (int i = 0; i < axes.size(); i++) {
      options.addAll(axes.get(i).jvmOptions(values.get(i)));
    }
    if (runtimeFlags().contains("--sweep=vector")) {
      options.add("--add-modules=jdk.incubator.vector");
    }
    return options;
  }

  /**
   * Such as {@code A=1m collector=copying}: by name, so that the order of the axes is no matter.
   */
  String label() {
    return axes.isEmpty() ? "as given" : labelFrom(0);
  }

  /** The label without the axes before {@code first}. */
  String labelFrom(int first) {
    return IntStream.range(first, axes.size())
        .mapToObj(i -> axes.get(i).name() + "=" + values.get(i))
        .sorted()
        .collect(Collectors.joining(" "));
  }
}
