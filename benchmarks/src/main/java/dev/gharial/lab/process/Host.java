package dev.gharial.lab.process;

import com.sun.management.OperatingSystemMXBean;
import dev.gharial.lab.report.Environment;
import dev.gharial.runtime.HeapOptions;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds out which machine, JDK and commit the lab is running on. */
public final class Host {
  private Host() {}

  public static Environment describe() throws InterruptedException {
    Path code = codeFolder();
    Optional<String> commit = commit(code);
    return new Environment(
        processor(),
        Runtime.getRuntime().availableProcessors(),
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize(),
        properties("os.name", "os.version", "os.arch"),
        properties("java.vm.vendor", "java.vm.name", "java.runtime.version"),
        ChildJvm.FLAGS,
        HeapOptions.parse().flags(),
        commit.orElse(null),
        commit.isPresent() && isDirty(code),
        hugePages());
  }

  /** The file lists the modes, with the chosen one in brackets. */
  private static @Nullable String hugePages() {
    try {
      String modes = Files.readString(Path.of("/sys/kernel/mm/transparent_hugepage/enabled"));
      return modes.strip().replaceAll(".*\\[(\\w+)].*", "$1");
    } catch (IOException notLinux) {
      return null;
    }
  }

  /** Empty outside a checkout of Gharial: the jar may have been copied into another repository. */
  public static Optional<String> commit(Path folder) throws InterruptedException {
    String sources = ":/kernels/src/main/java/dev/gharial";
    return output("git", "-C", folder.toString(), "ls-files", sources).isPresent()
        ? output("git", "-C", folder.toString(), "rev-parse", "HEAD")
        : Optional.empty();
  }

  /** Results are left out: writing them does not change the code that is measured. */
  static boolean isDirty(Path folder) throws InterruptedException {
    return output("git", "-C", folder.toString(), "status", "--porcelain", ":/", ":!/results")
        .isPresent();
  }

  /** Differs between two builds, even of one commit: the size and date of all on the class path. */
  public static String build() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(File::new)
        .map(file -> file.length() + "@" + file.lastModified())
        .collect(Collectors.joining(" "));
  }

  /** The jar's folder. The working directory may be in some other repository. */
  public static Path codeFolder() {
    try {
      Path code = Path.of(Host.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      return Files.isDirectory(code) ? code : code.resolveSibling("");
    } catch (URISyntaxException e) {
      throw new IllegalStateException("the class path has a malformed entry", e);
    }
  }

  private static String properties(String... keys) {
    return String.join(" ", Arrays.stream(keys).map(System::getProperty).toList());
  }

  private static String processor() throws InterruptedException {
    Optional<String> name;
    try {
      name =
          Files.readAllLines(Path.of("/proc/cpuinfo")).stream()
              .filter(line -> line.startsWith("model name"))
              .map(line -> line.substring(line.indexOf(':') + 1).strip())
              .findFirst();
    } catch (IOException notLinux) {
      name = output("sysctl", "-n", "machdep.cpu.brand_string");
    }
    return name.orElse(System.getProperty("os.arch"));
  }

  /** What the command prints; empty if it is missing, fails or prints nothing. */
  public static Optional<String> output(String... command) throws InterruptedException {
    try {
      Process process =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
      String text =
          new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
      return process.waitFor() == 0 && !text.isEmpty() ? Optional.of(text) : Optional.empty();
    } catch (IOException missing) {
      return Optional.empty();
    }
  }
}
