package dev.gharial.lab.profile;

import dev.gharial.lab.cache.CacheGeometry;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.mark.Variant;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.runtime.options.Settings;
import java.time.Duration;
import java.util.List;

/**
 * What to profile.
 *
 * @param target a kernel, or what {@code gharial run} takes
 * @param run the command line that runs a target that is no kernel
 * @param flags the runtime's flags
 */
public record ProfileJob(
    String target,
    String graph,
    int objects,
    CacheGeometry geometry,
    String classPath,
    List<String> run,
    List<String> flags,
    Effort effort) {
  public static final String MARK = "mark";

  /**
   * How long to measure.
   *
   * @param rounds forks for each point of a curve
   * @param pairs forks that compare the job's loop with the plain one
   * @param sampleMillis for the flame graph of a kernel
   */
  public record Effort(
      int rounds, int pairs, List<Integer> depths, int iterationMillis, int sampleMillis) {
    public static final Effort STANDARD = new Effort(1, 3, List.of(0, 4, 8, 16, 32, 64), 200, 2000);
    public static final Effort LONG =
        new Effort(3, 8, List.of(0, 1, 2, 4, 8, 12, 16, 24, 32, 48, 64), 600, 10_000);
  }

  public static List<String> kernels() {
    return ProfiledKernel.FLAGS.keySet().stream().sorted().toList();
  }

  /** Refuses malformed flags, and those that a kernel would ignore. */
  public void checkFlags() {
    Settings.parse(flags);
    List<String> heeded = ProfiledKernel.FLAGS.get(target);
    for (String flag : flags) {
      if (heeded != null && heeded.stream().noneMatch(flag::startsWith)) {
        throw new IllegalArgumentException(
            flag + " has no effect on " + target + ", which takes " + String.join(", ", heeded));
      }
    }
  }

  Variant variant() {
    return Variant.of(Settings.parse(flags));
  }

  /** This option, after those that a child inherits from this JVM. */
  List<String> jvmOptions(String own) {
    List<String> options = ChildJvm.inherited(classPath);
    options.add(own);
    return options;
  }

  /** A user's heap or program may take any time, so the estimate sets no time-out. */
  static Step step(String name, String side, double seconds, Step.Action action) {
    return new Step("profile/" + name, side, seconds, action).withTimeout(Duration.ofHours(2));
  }
}
