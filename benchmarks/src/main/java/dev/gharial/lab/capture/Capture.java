package dev.gharial.lab.capture;

import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.io.Shell;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.Cleanup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a GHC program with the {@link Hook}, and keeps the heap that it leaves. */
public final class Capture {
  /** Java adds this to the number of the signal that ended a process. */
  private static final int SIGNALLED = 128;

  private Capture() {}

  /** Why the hook cannot be built with this GHC, if it cannot. */
  public static Optional<String> missing(String ghc) {
    if (!System.getProperty("os.name").equals("Linux")) {
      return Optional.of("capturing needs Linux");
    }
    return Stream.of(ghc, "cc")
        .filter(tool -> Hook.find(tool).isEmpty())
        .findFirst()
        .map(tool -> tool + " is not installed (on Debian: apt install ghc)");
  }

  /**
   * Saves the heap of the program's largest major collection. On any failure, {@code out} stays as
   * it was.
   *
   * @param program its command, and where its input and output go
   * @param ghc the compiler that built it
   * @param timeOut null to wait for as long as it takes
   */
  public static HeapFile.Summary run(
      ProcessBuilder program, String ghc, @Nullable Duration timeOut, Path out)
      throws IOException, InterruptedException {
    String name = program.command().getFirst();
    Path executable =
        Hook.find(name)
            .orElseThrow(() -> new IllegalArgumentException("there is no program '" + name + "'"));
    AtomicFiles.requireWritable(out);
    Hook.Linking linking = Hook.linking(executable);
    if (linking == Hook.Linking.STATIC_WITHOUT_HOOK) {
      throw new IllegalArgumentException(name + " is linked statically, " + howToLink(out));
    }
    try (Scratch scratch = new Scratch()) {
      Path folder = scratch.folder();
      if (linking == Hook.Linking.OTHER) {
        Optional<String> reason = missing(ghc);
        if (reason.isPresent()) {
          throw new IllegalArgumentException("cannot build the hook: " + reason.get());
        }
        String library = Hook.build(ghc, folder).toString();
        program.environment().merge("LD_PRELOAD", library, (theirs, ours) -> ours + ":" + theirs);
      }
      program.environment().put(Hook.VARIABLE, folder.toString());
      Path heap = result(name, await(program, timeOut), folder);
      HeapFile.Summary summary = new HeapFile(heap).summary();
      AtomicFiles.copy(heap, out);
      return summary;
    }
  }

  /** Puts the hook's source beside the output, where it outlasts this command. */
  private static String howToLink(Path out) throws IOException {
    Path source = out.toAbsolutePath().resolveSibling(Hook.SOURCE);
    AtomicFiles.write(source, Hook.source());
    return "without the hook; link it again, adding to ghc's command line: "
        + Shell.quote(source.toString())
        + " "
        + Hook.LINKER_OPTION;
  }

  private static int await(ProcessBuilder program, @Nullable Duration timeOut)
      throws IOException, InterruptedException {
    Process process = program.start();
    Cleanup cleanup = new Cleanup(() -> ChildProcess.kill(process));
    try {
      if (timeOut != null && !process.waitFor(timeOut)) {
        throw new IllegalStateException("timed out after " + timeOut.toSeconds() + " s");
      }
      return process.waitFor();
    } finally {
      cleanup.finish();
    }
  }

  /** The heap that the hook has left in the folder, or else the reason why there is none. */
  private static Path result(String name, int status, Path folder) throws IOException {
    if (Files.exists(folder.resolve("error"))) {
      throw new IllegalArgumentException(
          "cannot capture " + name + ": " + Files.readString(folder.resolve("error")).strip());
    }
    if (!Files.exists(folder.resolve("claimed"))) {
      throw new IllegalArgumentException(
          name
              + " is not a GHC program, and started none that is linked dynamically or with the"
              + " hook"
              + (status == 0 ? "" : "; it ended with status " + status));
    }
    if (status != 0) {
      String how =
          status > SIGNALLED && status <= SIGNALLED + Long.SIZE
              ? " crashed with signal " + (status - SIGNALLED)
              : " failed with status " + status;
      throw new IllegalStateException(name + how + ", so its heap was not saved");
    }
    if (!Files.exists(folder.resolve("heap"))) {
      throw new IllegalStateException(
          name
              + " had no major collection before it ended; give it more work, or call"
              + " System.Mem.performMajorGC where its data is live");
    }
    return folder.resolve("heap");
  }
}
