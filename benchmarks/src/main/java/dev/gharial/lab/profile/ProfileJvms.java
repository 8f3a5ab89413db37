package dev.gharial.lab.profile;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.FreshJvm;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the parts of a job in fresh JVMs, which talk to this one through a scratch folder. */
public final class ProfileJvms {
  public static final String JOB = "job.json";
  public static final String RESULT = "result.json";

  private static final Duration TIME_OUT = Duration.ofHours(2);
  private static final Pattern REPORTED = Pattern.compile("exit status (\\d+): gharial: (.*)");

  /** What a JVM is asked for. */
  public enum Part {
    SAMPLING,
    CURVES
  }

  /** A JVM ended with a message for the user, and a status for the command. */
  public static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;

    Refusal(int status, String message) {
      super(message);
      this.status = status;
    }

    public int status() {
      return status;
    }
  }

  private final ProfileJob job;
  private final Class<?> main;
  private final FreshJvm jvm;

  ProfileJvms(ProfileJob job, Class<?> main, FreshJvm jvm) {
    this.job = job;
    this.main = main;
    this.jvm = jvm;
    JsonFiles.write(jvm.scratch().resolve(JOB), job);
  }

  Sampling sample(Consumer<String> progress) throws IOException, InterruptedException {
    // Without these, a sample in compiled code is charged to the nearest safepoint.
    run(Part.SAMPLING, List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+DebugNonSafepoints"));
    jvm.standardError().lines().forEach(progress);
    return JsonFiles.read(jvm.scratch().resolve(RESULT), Sampling.class);
  }

  Curves time(boolean hugePages) throws IOException, InterruptedException {
    run(Part.CURVES, List.of("-Dgharial.hugePages=" + hugePages));
    return JsonFiles.read(jvm.scratch().resolve(RESULT), Curves.class);
  }

  private void run(Part part, List<String> ownOptions) throws IOException, InterruptedException {
    List<String> options = new ArrayList<>();
    for (String option : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
      if (option.startsWith("-Dgharial.") || option.startsWith("-Xmx")) {
        options.add(option);
      }
    }
    if (job.flags().contains("--sweep=vector")) {
      options.add("--add-modules=jdk.incubator.vector");
    }
    options.addAll(ownOptions);
    Optional<String> failure =
        jvm.run(options, main, List.of(part.name(), jvm.scratch().toString()), TIME_OUT);
    if (failure.isPresent()) {
      Matcher reported = REPORTED.matcher(failure.get());
      if (reported.matches()) {
        throw new Refusal(Integer.parseInt(reported.group(1)), reported.group(2));
      }
      throw new IllegalStateException("the profiled JVM failed: " + failure.get());
    }
  }
}
