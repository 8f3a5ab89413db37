package dev.gharial.lab.cli;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.profile.Curves;
import dev.gharial.lab.profile.ProfileJob;
import dev.gharial.lab.profile.ProfileJvms;
import dev.gharial.lab.profile.Sampling;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The main class of the JVMs that {@code gharial profile} starts. */
public final class ProfileChild {
  private ProfileChild() {}

  /** Takes the part to do, and the folder that holds the job and receives the result. */
  public static void main(String[] arguments) {
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    int status = 0;
    try {
      Path scratch = Path.of(arguments[1]);
      ProfileJob job = JsonFiles.read(scratch.resolve(ProfileJvms.JOB), ProfileJob.class);
      Object result =
          switch (ProfileJvms.Part.valueOf(arguments[0])) {
            case CURVES -> Curves.measure(job);
            case SAMPLING ->
                job.targetsKernel()
                    ? Sampling.ofKernel(job, scratch)
                    : Sampling.ofRun(scratch, () -> run(job, err));
          };
      JsonFiles.write(scratch.resolve(ProfileJvms.RESULT), result);
    } catch (IOException | RuntimeException | Error failure) {
      status = Failures.report(failure, err);
    }
    System.exit(status);
  }

  private static void run(ProfileJob job, PrintWriter err) {
    List<String> words = new ArrayList<>(List.of("run", job.target()));
    words.addAll(job.runOptions());
    words.add("+RTS");
    words.addAll(job.flags());
    int status =
        Main.execute(new PrintWriter(Writer.nullWriter()), err, words.toArray(String[]::new));
    if (status != 0) {
      // The run has said why.
      System.exit(status);
    }
  }
}
