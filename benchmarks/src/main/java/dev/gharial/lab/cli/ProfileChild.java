package dev.gharial.lab.cli;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.profile.ProfileJob;
import dev.gharial.lab.profile.Sampling;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** The main class of the JVM in which {@code gharial profile} samples. */
public final class ProfileChild {
  private static final PrintWriter ERR = new PrintWriter(System.err, true, StandardCharsets.UTF_8);

  private ProfileChild() {}

  /** Takes the job's file, the graph, and the file to write. */
  public static void main(String[] arguments) {
    try {
      ProfileJob job = JsonFiles.read(Path.of(arguments[0]), ProfileJob.class);
      JsonFiles.write(Path.of(arguments[2]), Sampling.of(job, arguments[1], () -> run(job)));
      System.exit(0);
    } catch (IOException | RuntimeException | Error failure) {
      System.exit(Failures.report(failure, ERR));
    }
  }

  private static void run(ProfileJob job) {
    PrintWriter dropped = new PrintWriter(Writer.nullWriter());
    int status = Main.execute(dropped, ERR, job.run().toArray(String[]::new));
    if (status != 0) {
      // The run has said why.
      System.exit(status);
    }
  }
}
