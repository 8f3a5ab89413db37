package dev.gharial.lab.harness;

import dev.gharial.lab.process.Host;
import dev.gharial.lab.process.StepFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.jar.JarFile;

/** Finds or makes the {@code gharial.jar} of another build. */
public final class Build {
  private static final Duration TIMEOUT = Duration.ofMinutes(15);

  private Build() {}

  /**
   * Returns the file's absolute path.
   *
   * @throws IllegalArgumentException unless it is a jar that holds the command line
   */
  public static Path requireJar(Path jar) {
    if (!Files.isRegularFile(jar)) {
      throw new IllegalArgumentException(jar + " is not a file");
    }
    try (JarFile file = new JarFile(jar.toFile())) {
      if (file.getEntry(Workspace.COMMAND_LINE.replace('.', '/') + ".class") == null) {
        throw new IllegalArgumentException(jar + " is not a gharial.jar");
      }
    } catch (IOException e) {
      throw new IllegalArgumentException(jar + " cannot be read as a jar: " + e.getMessage(), e);
    }
    return jar.toAbsolutePath();
  }

  /** The checkout of Gharial that holds the working directory, or else this jar. */
  private static String checkout() throws InterruptedException {
    Path here = Path.of("").toAbsolutePath();
    Path inside = Host.commit(here).isPresent() ? here : Host.codeFolder();
    return Host.output("git", "-C", inside.toString(), "rev-parse", "--show-toplevel").orElse(".");
  }

  /** The commit that a revision names, if it names one. */
  public static Optional<String> commit(String revision) throws InterruptedException {
    String wanted = revision + "^{commit}";
    return Host.output(
        "git", "-C", checkout(), "rev-parse", "--verify", "--end-of-options", wanted);
  }

  /** Builds a commit in the shared folder, which leaves the checkout as it is. */
  public static Path make(Workspace workspace, String commit)
      throws StepFailedException, IOException, InterruptedException {
    Path tree = workspace.shared().resolve(commit);
    Path jar = tree.resolve("benchmarks/target/gharial.jar");
    if (!Files.exists(jar)) {
      String archive = workspace.scratch().resolve("tree.tar").toString();
      workspace.start(List.of("git", "-C", checkout(), "archive", "-o", archive, commit));
      workspace.start(
          List.of("tar", "-xf", archive, "-C", Files.createDirectories(tree).toString()));
      List<String> maven =
          new ArrayList<>(List.of("env", "JAVA_HOME=" + System.getProperty("java.home"), "mvn"));
      maven.addAll(List.of("-B", "-q", "-f", tree.toString(), "-Dfast"));
      maven.addAll(List.of("-Dmaven.test.skip=true", "package"));
      try {
        workspace.start(maven, TIMEOUT);
      } catch (StepFailedException e) {
        String first =
            workspace
                .logged()
                .lines()
                .filter(line -> line.contains("ERROR") && !line.endsWith(": "))
                .findFirst()
                .orElse(e.getMessage());
        throw new StepFailedException("cannot build " + commit + ": " + first);
      }
    }
    return requireJar(jar);
  }
}
