package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A {@code .hp} file, without the empty samples at its two ends, and the runs that write one. */
record HeapProfile(Path file, List<Map<String, Long>> samples) {
  /** Runs a test with each collector, alone and in parallel. */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--nonmoving-gc",
        "--copying-gc",
        "-G1",
        "-G3 -N2 -qn2 --mark-threads=2 --mark-enqueue=node",
        "--copying-gc -G3 -N2 -qn2"
      })
  @interface EachCollector {}

  /** Unless the flags shrink the nursery, the censuses are the collections that are asked for. */
  static Heap open(Path folder, String flags) {
    List<String> all =
        new ArrayList<>(List.of(("--warm-up=off --prefault=off -A8m -i0 " + flags).split(" +")));
    all.add("-po" + folder.resolve("test"));
    return Heap.open(HeapOptions.parse(all));
  }

  static HeapProfile of(Path folder, String flags, Consumer<Mutator> work) {
    try (Heap heap = open(folder, flags);
        Mutator mutator = heap.attach()) {
      work.accept(mutator);
    }
    return read(folder);
  }

  static HeapProfile ofProgram(Path folder, String flags, String source, String expectedOutput) {
    StringBuilder out = new StringBuilder();
    try (Heap heap = open(folder, flags)) {
      StgProgram.compile("test.stg", source).run(heap, out, out);
    }
    assertThat(out).hasToString(expectedOutput);
    return read(folder);
  }

  static HeapProfile read(Path folder) {
    Path file = folder.resolve("test.hp");
    List<Map<String, Long>> samples = samplesOf(file);
    assertThat(samples.removeFirst()).isEmpty();
    assertThat(samples.removeLast()).isEmpty();
    return new HeapProfile(file, samples);
  }

  /** Every sample of a file, whose form is checked on the way. */
  static List<Map<String, Long>> samplesOf(Path file) {
    List<String> lines;
    try {
      lines = Files.readAllLines(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    assertThat(String.join("\n", lines.subList(0, 4)))
        .matches("JOB \"[^\"]+\"\nDATE \"[^\"]+\"\nSAMPLE_UNIT \"seconds\"\nVALUE_UNIT \"bytes\"");
    assertThat(lines.getLast()).startsWith("END_SAMPLE ");
    List<Map<String, Long>> samples = new ArrayList<>();
    List<Double> times = new ArrayList<>();
    for (String line : lines.subList(4, lines.size())) {
      String[] words = line.split("\\s", -1);
      assertThat(words).hasSize(2);
      if (words[0].equals("BEGIN_SAMPLE")) {
        samples.add(new HashMap<>());
        times.add(Double.parseDouble(words[1]));
      } else if (!words[0].equals("END_SAMPLE")) {
        assertThat(Long.parseLong(words[1])).as(line).isNotNegative();
        assertThat(samples.getLast().put(words[0], Long.parseLong(words[1]))).isNull();
      }
    }
    assertThat(times).isSorted();
    return samples;
  }

  /** The bytes of a band in each sample. */
  List<Long> band(String name) {
    return samples.stream().map(sample -> sample.getOrDefault(name, 0L)).toList();
  }

  List<Long> totals() {
    return samples.stream()
        .map(sample -> sample.values().stream().mapToLong(Long::longValue).sum())
        .toList();
  }

  /** Pushes a list of {@link HeapFixture#LINK}s, and returns its root. */
  static int pushList(Mutator m, int length) {
    int list = m.push(Mutator.NULL);
    for (int i = 0; i < length; i++) {
      m.setRoot(list, m.construct(HeapFixture.LINK, m.getRoot(list), i));
    }
    return list;
  }
}
