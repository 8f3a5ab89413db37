package dev.gharial.lab.capture;

import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.StepFailedException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The C file that writes a heap from inside a GHC program, and the two ways that it gets there.
 *
 * <p>The roots that it records are the threads, the weak pointers, and the fewest other survivors
 * that lead to the rest, which stand for stable pointers, sparks and retained CAFs. GHC shares one
 * static closure for each small {@code Char} and {@code Int}, whose addresses would spell out every
 * string, so it records one closure for all characters and one for all such integers.
 */
public final class Hook {
  static final String SOURCE = "gharial-hook.c";
  static final String LINKER_OPTION = "-optl-Wl,--wrap=hs_main";

  /** Names the folder that the hook writes to. */
  static final String VARIABLE = "GHARIAL_CAPTURE";

  /** Every copy of GHC's runtime holds this text, even a stripped one. */
  private static final String RUNTIME_MARK = "GHC RTS";

  private static final Duration TIME_OUT = Duration.ofMinutes(2);
  private static final int WINDOW_BYTES = 1 << 20;
  private static final int OVERLAP = 64;

  /** What an executable file holds. */
  enum Linking {
    HOOKED,
    STATIC_WITHOUT_HOOK,
    /** A dynamically linked program, a script, or something else altogether. */
    OTHER
  }

  private Hook() {}

  /** The file that a command's first word names, as a shell would find it. */
  public static Optional<Path> find(String program) {
    String folders = program.contains("/") ? "" : System.getenv().getOrDefault("PATH", "");
    return Stream.of(folders.split(File.pathSeparator, -1))
        .map(folder -> Path.of(folder).resolve(program))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst();
  }

  static Linking linking(Path executable) throws IOException {
    if (!Files.isReadable(executable)) {
      return Linking.OTHER;
    }
    Linking linking = Linking.OTHER;
    try (InputStream bytes = Files.newInputStream(executable)) {
      String window = read(bytes);
      boolean binary = window.startsWith("\177ELF");
      while (binary && window.length() > OVERLAP) {
        if (window.contains(VARIABLE)) {
          return Linking.HOOKED;
        }
        if (window.contains(RUNTIME_MARK)) {
          linking = Linking.STATIC_WITHOUT_HOOK;
        }
        window = window.substring(window.length() - OVERLAP) + read(bytes);
      }
    }
    return linking;
  }

  private static String read(InputStream bytes) throws IOException {
    return new String(bytes.readNBytes(WINDOW_BYTES), StandardCharsets.ISO_8859_1);
  }

  static byte[] source() throws IOException {
    try (InputStream text = Objects.requireNonNull(Hook.class.getResourceAsStream(SOURCE))) {
      return text.readAllBytes();
    }
  }

  /** Builds the library for {@code LD_PRELOAD} in the folder. GHC supplies its own headers. */
  static Path build(String ghc, Path folder) throws IOException, InterruptedException {
    if (folder.toString().matches(".*[ :].*")) {
      throw new IllegalStateException(
          "LD_PRELOAD cannot name " + folder + "; set java.io.tmpdir to a path with no ' ' or ':'");
    }
    String source = Files.write(folder.resolve(SOURCE), source()).toString();
    String object = folder.resolve("hook.o").toString();
    Path library = folder.resolve("hook.so");
    Path log = folder.resolve("compiler.log");
    try {
      ChildProcess.run(
          List.of(ghc, "-c", "-fPIC", "-optc-O2", "-optc-DPRELOAD", source, "-o", object),
          TIME_OUT,
          log,
          log);
      // Bound lazily, it can be loaded into a shell, which lacks the runtime's functions.
      ChildProcess.run(
          List.of("cc", "-shared", "-Wl,-z,lazy", object, "-ldl", "-o", library.toString()),
          TIME_OUT,
          log,
          log);
    } catch (StepFailedException e) {
      String reason =
          new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> line.matches(".*error: .+"))
              .findFirst()
              .orElse(e.getMessage());
      throw new IllegalStateException("cannot build the hook with " + ghc + ": " + reason, e);
    }
    return library;
  }
}
