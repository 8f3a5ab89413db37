package dev.gharial.lab.experiment;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FreshJvm;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Has the runtime judge every combination before anything is measured. Those that need JVM options
 * are judged in a JVM that has them, since the block size decides what else is allowed.
 */
final class Preflight {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  /** Combinations that share their JVM options. */
  record Batch(List<Combination> combinations) {}

  private Preflight() {}

  /** Throws {@link IllegalArgumentException} naming a combination that cannot run, and why. */
  static void check(List<Combination> combinations, FreshJvm jvm)
      throws IOException, InterruptedException {
    Map<List<String>, List<Combination>> byOptions = new LinkedHashMap<>();
    for (Combination each : combinations) {
      byOptions.computeIfAbsent(each.jvmOptions(), absent -> new ArrayList<>()).add(each);
    }
    for (Map.Entry<List<String>, List<Combination>> batch : byOptions.entrySet()) {
      if (batch.getKey().isEmpty()) {
        batch.getValue().forEach(Preflight::parse);
        continue;
      }
      Path file = jvm.scratch().resolve("combinations.json");
      JsonFiles.write(file, new Batch(batch.getValue()));
      Optional<String> failure =
          jvm.run(batch.getKey(), Preflight.class, List.of(file.toString()), TIMEOUT);
      if (failure.isPresent()) {
        throw new IllegalArgumentException(failure.get().replaceFirst("^exit status 2: ", ""));
      }
    }
  }

  /** Takes the file of a {@link Batch}, and ends with status 2 and one line if it cannot run. */
  static void main(String[] arguments) {
    List<Combination> batch = JsonFiles.read(Path.of(arguments[0]), Batch.class).combinations();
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

  private static void parse(Combination combination) {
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
