package dev.gharial.lab.programs;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.Statistics;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A program of {@code benchmarks/programs}, with its twin and what GHC printed. */
record Example(String name) {
  private static final Path FOLDER = Path.of("programs");

  record Outcome(String printed, Statistics statistics) {}

  static List<Example> all() throws IOException {
    return filesMatching(".*\\.stg").stream()
        .map(file -> new Example(file.replace(".stg", "")))
        .toList();
  }

  private static List<String> filesMatching(String regex) throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(file -> file.matches(regex))
          .sorted()
          .toList();
    }
  }

  Path twin() {
    return FOLDER.resolve(name + ".hs");
  }

  long smallSize() throws IOException {
    return Long.parseLong(
        filesMatching(name + "\\.\\d+\\.out").getFirst().replaceAll(".*\\.(\\d+)\\.out", "$1"));
  }

  String expected() throws IOException {
    return Files.readString(FOLDER.resolve(name + ".out"));
  }

  String expectedWhenSmall() throws IOException {
    return Files.readString(FOLDER.resolve(name + "." + smallSize() + ".out"));
  }

  /** What goes to standard error counts as printed too, since no program should write any. */
  Outcome run(String flags, long... arguments) throws IOException {
    StringBuilder printed = new StringBuilder();
    try (Heap heap = Heap.open(("--warm-up=off " + flags).split(" "))) {
      StgProgram.compile(FOLDER.resolve(name + ".stg")).run(heap, printed, printed, arguments);
      return new Outcome(printed.toString(), heap.statistics());
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
