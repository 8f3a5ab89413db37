package dev.gharial.lab.special;

import dev.gharial.lab.harness.Step;
import dev.gharial.runtime.Heap;
import dev.gharial.runtime.PauseKind;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The snapshot pause of a lazy program that has many old threads, all blocked. */
final class BlockedThreads {
  static final int PAUSES_IN_A_ROUND = 15;

  private static final int WARM_UP_PAUSES = 300;
  private static final String PROGRAM = "blocked-threads.stg";

  private BlockedThreads() {}

  static List<Sample> measure(List<String> flags, List<Integer> counts, int rounds) {
    StgProgram program = compile();
    pauses(program, flags, counts.getFirst(), WARM_UP_PAUSES);
    List<Sample> samples = new ArrayList<>();
    for (int round = 1; round <= rounds; round++) {
      for (int count : Step.inTurn(round, counts)) {
        samples.addAll(pauses(program, flags, count, PAUSES_IN_A_ROUND));
      }
    }
    return samples;
  }

  /** The program prints a bracket on each side of the measured part, then how many threads woke. */
  private static List<Sample> pauses(
      StgProgram program, List<String> flags, int threads, int cycles) {
    List<Sample> samples = new ArrayList<>();
    StringBuilder printed = new StringBuilder();
    try (Heap heap = Subject.openHeap(flags)) {
      heap.onPause(
          (kind, start, nanos) -> {
            if (kind == PauseKind.SNAPSHOT && "[".contentEquals(printed)) {
              samples.add(new Sample("on MVars", threads, nanos / 1e3));
            }
          });
      program.run(heap, printed, printed, threads, cycles);
    }
    Subject.require(
        ("[]" + threads).contentEquals(printed), threads + " threads printed " + printed);
    Subject.require(
        samples.size() == cycles, cycles + " cycles gave " + samples.size() + " snapshot pauses");
    return samples;
  }

  private static StgProgram compile() {
    try (InputStream text =
        Objects.requireNonNull(BlockedThreads.class.getResourceAsStream(PROGRAM), PROGRAM)) {
      return StgProgram.compile(PROGRAM, new String(text.readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
