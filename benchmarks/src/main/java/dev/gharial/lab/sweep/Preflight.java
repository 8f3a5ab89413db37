package dev.gharial.lab.sweep;

import dev.gharial.lab.harness.Harness;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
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
    Workspace workspace = harness.workspace(new Step("preflight", "", 1, Workspace::step));
    List<String> file = List.of(workspace.output().toString());
    for (List<String> options :
        combinations.stream().map(Combination::jvmOptions).distinct().toList()) {
      List<Combination> batch =
          combinations.stream().filter(each -> each.jvmOptions().equals(options)).toList();
      if (options.isEmpty()) {
        continue;
      }
      JsonFiles.write(workspace.output(), batch);
      try {
        workspace.start(workspace.java(options, Preflight.class.getName(), file));
      } catch (StepFailedException e) {
        String cause = String.valueOf(e.getMessage()).replaceFirst("^exit status 2: ", "");
        throw new IllegalArgumentException(cause, e);
      }
    }
  }

  /** Takes the file of a batch, and ends with status 2 and one line if it cannot run. */
  static void main(String[] arguments) {
    List<Combination> batch = List.of(JsonFiles.read(Path.of(arguments[0]), Combination[].class));
    try {
      try {
        Heap.open("--warm-up=off", "--prefault=off").close();
      } catch (RuntimeException | ExceptionInInitializerError e) {
        throw refusal(batch.getFirst(), Objects.requireNonNullElse(e.getCause(), e));
      }
      batch.forEach(Preflight::parse);
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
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
