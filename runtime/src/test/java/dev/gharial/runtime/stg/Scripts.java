package dev.gharial.runtime.stg;

import dev.gharial.runtime.Heap;
import dev.gharial.runtime.StgException;
import dev.gharial.runtime.StgProgram;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;

/** Runs programs, and reads files of programs with what they should print. */
final class Scripts {
  /** Collects often, and checks the heap each time. */
  static final String[] CHECKED = {"-A32k", "-DS"};

  record Script(String source, String expected) {}

  private Scripts() {}

  /** What a program prints, followed by why it failed if it did. */
  static String transcript(String source, String... flags) {
    try {
      return transcript(StgProgram.compile("t.stg", source), flags);
    } catch (StgException e) {
      return "refused: " + e.getMessage() + "\n";
    }
  }

  static String transcript(StgProgram program, String... flags) {
    StringBuilder out = new StringBuilder();
    String[] all =
        Stream.concat(Stream.of("--warm-up=off", "--prefault=off"), Stream.of(flags))
            .toArray(String[]::new);
    try (Heap heap = Heap.open(all)) {
      program.run(heap, out, out);
    } catch (StgException e) {
      out.append("failed: ").append(e.getMessage()).append('\n');
    }
    return out.toString();
  }

  static String resource(String name) throws IOException {
    try (InputStream in = Scripts.class.getResourceAsStream(name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
    }
  }

  /**
   * Each is a line {@code == name}, a program, and its transcript in lines that start {@code >}.
   */
  static List<Named<Script>> read(String name) throws IOException {
    return Stream.of(resource(name).split("(?m)^== ")).skip(1).map(Scripts::parse).toList();
  }

  private static Named<Script> parse(String text) {
    StringBuilder source = new StringBuilder();
    StringBuilder expected = new StringBuilder();
    List<String> lines = text.strip().lines().toList();
    for (String line : lines.subList(1, lines.size())) {
      if (line.startsWith("> ")) {
        expected.append(line.substring(2)).append('\n');
      } else {
        source.append(line).append('\n');
      }
    }
    return Named.of(lines.getFirst(), new Script(source.toString(), expected.toString()));
  }

  static List<String> standardNames() throws IOException {
    return Globals.prelude(Parser.parse(Compiler.preludeSource())).own().stream()
        .map(Global::name)
        .toList();
  }
}
