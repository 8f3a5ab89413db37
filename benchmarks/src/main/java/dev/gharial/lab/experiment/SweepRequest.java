package dev.gharial.lab.experiment;

import dev.gharial.lab.io.Shell;
import dev.gharial.lab.workloads.ClassWorkload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A sweep as it was asked for, with the paths that its files have on this machine. */
public record SweepRequest(
    List<String> workloads,
    String classPath,
    List<Axis> axes,
    List<String> fixedFlags,
    @Nullable Integer size,
    @Nullable Long seed,
    int repeats) {

  private static final Pattern PLAIN_WORD = Pattern.compile("[\\w+./-][\\w+./,:=-]*");

  /** Finds and checks the workloads. {@code hidePaths} takes this machine out of the command. */
  SweepPlan plan(UnaryOperator<String> hidePaths) {
    List<Path> entries = ClassWorkload.classPath(classPath);
    return new SweepPlan(
        SweepPlan.FORMAT_VERSION,
        command(hidePaths),
        workloads.stream().map(word -> Subject.resolve(word, entries, size)).toList(),
        axes,
        fixedFlags,
        size,
        seed,
        repeats,
        Fingerprint.ofBuild());
  }

  /** The options that {@code sweep} hands on to {@code run}. */
  List<String> runOptions() {
    List<String> words = new ArrayList<>();
    if (!classPath.isEmpty()) {
      words.addAll(List.of("--class-path", classPath));
    }
    if (size != null) {
      words.addAll(List.of("--size", size.toString()));
    }
    if (seed != null) {
      words.addAll(List.of("--seed", seed.toString()));
    }
    return words;
  }

  private String command(UnaryOperator<String> hidePaths) {
    List<String> words = new ArrayList<>(List.of("scripts/gharial", "sweep"));
    words.addAll(workloads);
    axes.forEach(axis -> words.addAll(List.of("--vary", axis.toString())));
    words.addAll(runOptions());
    words.addAll(List.of("--repeats", Integer.toString(repeats)));
    if (!fixedFlags.isEmpty()) {
      words.add("+RTS");
      words.addAll(fixedFlags);
    }
    return words.stream().map(hidePaths).map(SweepRequest::quote).collect(Collectors.joining(" "));
  }

  private static String quote(String word) {
    return PLAIN_WORD.matcher(word).matches() ? word : Shell.quote(word);
  }
}
