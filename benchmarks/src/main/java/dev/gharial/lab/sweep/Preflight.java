package dev.gharial.lab.sweep;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Has the runtime judge every combination before anything is measured. Those that need JVM options
 * are judged in a JVM that has them, since the block size decides what else is allowed.
 */
final class Preflight {
  private Preflight() {}

  /** Judges those that need JVM options, and refuses one as {@link #parse} does. */
  static void check(List<Combination> combinations, Harness harness)
      throws IOException, InterruptedException {
    Map<List<String>, List<Combination>> batches =
        combinations.stream()
            .filter(each -> !each.jvmOptions().isEmpty())
            .collect(groupingBy(Combination::jvmOptions, LinkedHashMap::new, toList()));
    for (List<Combination> batch : batches.values()) {
      Step.Action action =
          workspace -> {
            JsonFiles.write(workspace.output(), batch);
            List<String> options = batch.getFirst().jvmOptions();
            List<String> file = List.of(workspace.output().toString());
            return workspace.start(workspace.java(options, Preflight.class.getName(), file));
          };
      harness.run(new Step("preflight", "", 1, action)).requireSuccess();
    }
  }

  /** Takes the file of a batch. */
  static void main(String[] arguments) {
    List<Combination> batch = List.of(JsonFiles.read(Path.of(arguments[0]), Combination[].class));
    try {
      Heap.open("--warm-up=off", "--prefault=off").close();
    } catch (RuntimeException | ExceptionInInitializerError e) {
      throw refusal(batch.getFirst(), Objects.requireNonNullElse(e.getCause(), e));
    }
    batch.forEach(Preflight::parse);
  }

  /** Throws {@link IllegalArgumentException} naming the combination, if it cannot run. */
  static void parse(Combination combination) {
    List<String> flags = combination.runtimeFlags();
    try {
      HeapOptions.parse(flags);
    } catch (IllegalArgumentException e) {
      throw refusal(combination, e);
    }
  }

  private static IllegalArgumentException refusal(Combination combination, Throwable cause) {
    String which = combination.axes().isEmpty() ? "" : "cannot run " + combination.label() + ": ";
    return new IllegalArgumentException(which + cause.getMessage(), cause);
  }
}
