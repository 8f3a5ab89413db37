package dev.gharial.lab.stress;

import dev.gharial.lab.model.MismatchException;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.HeapExhaustedException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.SplittableRandom;

/** Runs {@code stress.stg}, which chooses its tasks from a seed and checks their results itself. */
final class LazyRun {
  private static final String FILE = "stress.stg";
  private static final StgProgram PROGRAM = compile();

  private LazyRun() {}

  private static StgProgram compile() {
    try (InputStream in = Objects.requireNonNull(LazyRun.class.getResourceAsStream(FILE))) {
      return StgProgram.compile(FILE, new String(in.readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Outcome run(Trial trial) {
    SplittableRandom random = new SplittableRandom(~trial.seed());
    int workers = 1 + random.nextInt(4);
    int tasksEach = 1 + random.nextInt(12);
    StringBuilder out = new StringBuilder();
    try (Heap heap = Heap.open(trial.options())) {
      try {
        PROGRAM.run(heap, out, out, workers, tasksEach, random.nextInt(1, Integer.MAX_VALUE));
      } catch (HeapExhaustedException e) {
        if (!trial.hasHeapLimit()) {
          throw e;
        }
        return Outcome.of(heap.statistics(), 0, 0, true);
      }
      if (!out.toString().equals(workers * tasksEach + " tasks\n")) {
        throw new MismatchException("the lazy program printed " + out);
      }
      return Outcome.of(heap.statistics(), (long) workers * tasksEach, 0, false);
    }
  }
}
