package dev.gharial.runtime.mutation;

import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Builds the checkout and its mutants in a scratch folder, and runs tests on them. */
final class Bench {
  /** The exit status of a trial in which a test failed. The JVM and JUnit use lower ones. */
  static final int TEST_FAILED = 10;

  private static final long MUTANT_SECONDS = 120;
  private static final long BASELINE_SECONDS = 900;

  private final Checkout checkout;
  private final Path scratch;
  private final String libraries;
  private final Path classes;
  private final Path classList;
  private final Path archive;
  private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
  private final StandardJavaFileManager files =
      compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);

  /** Only a test that fails catches a mutant. One that does not build, or hangs, is an error. */
  enum Verdict {
    CAUGHT,
    SURVIVED,
    REDUNDANT,
    ERROR
  }

  record Outcome(Verdict verdict, String detail) {}

  Bench(Checkout checkout, Path scratch, String libraries) {
    this.checkout = checkout;
    this.scratch = scratch;
    this.libraries = libraries;
    classes = scratch.resolve("classes");
    classList = scratch.resolve("loaded");
    archive = scratch.resolve("libraries.jsa");
  }

  /** Compiles the sources as they are, with these tests and whatever they use. */
  void build(List<String> tests) throws IOException {
    List<Path> sources = new ArrayList<>(checkout.sources());
    sources.add(checkout.sourceOfTest("Trial"));
    tests.stream().map(checkout::sourceOfTest).distinct().forEach(sources::add);
    compile(sources, classes, join(checkout.folders("src/test/java")));
    Path services = Files.createDirectories(classes.resolve("META-INF/services"));
    Files.writeString(
        services.resolve("org.junit.jupiter.api.extension.Extension"), checkout.qualify("Trial"));
  }

  /** Throws unless the tests pass with nothing removed. */
  void requirePassing(List<String> tests) throws IOException, InterruptedException {
    Path folder = Files.createDirectory(scratch.resolve("unmutated"));
    Outcome outcome = test(folder, "-XX:DumpLoadedClassList=" + classList, tests, BASELINE_SECONDS);
    if (outcome.verdict() != Verdict.SURVIVED) {
      throw new IllegalArgumentException(
          "the tests do not pass even with nothing removed: " + outcome.detail());
    }
  }

  /** Archives the libraries' classes, so that trials start sooner. They work without, too. */
  void archiveLibraries() throws IOException, InterruptedException {
    java(
        Files.createDirectory(scratch.resolve("archiving")),
        List.of(
            "-Xshare:dump",
            "-XX:SharedClassListFile=" + classList,
            "-XX:SharedArchiveFile=" + archive,
            "-cp",
            libraries),
        MUTANT_SECONDS);
  }

  /** Patches a copy of one file, compiles it ahead of the rest, and runs the tests named for it. */
  Outcome attempt(Mutation mutation) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory(scratch, "mutant");
    Path original = checkout.sourceOf(mutation);
    try {
      Path copy = folder.resolve(original.getFileName());
      Files.writeString(copy, mutation.apply(Files.readString(original)));
      compile(List.of(copy), folder, folder.toString());
    } catch (IllegalArgumentException | IOException e) {
      return new Outcome(Verdict.ERROR, mutation.file() + ": " + e.getMessage());
    }
    if (mutation.isRedundant()) {
      return new Outcome(Verdict.REDUNDANT, mutation.redundancy());
    }
    String sharing = Files.exists(archive) ? "-XX:SharedArchiveFile=" + archive : "-Xshare:auto";
    return test(folder, sharing, mutation.tests(), MUTANT_SECONDS);
  }

  private synchronized void compile(List<Path> sources, Path output, String sourcePath)
      throws IOException {
    List<String> options =
        List.of(
            "-proc:none",
            "-nowarn",
            "--add-modules=jdk.incubator.vector",
            "-cp",
            libraries + File.pathSeparator + classes,
            "-sourcepath",
            sourcePath,
            "-d",
            Files.createDirectories(output).toString());
    StringWriter messages = new StringWriter();
    if (!compiler
        .getTask(messages, files, null, options, null, files.getJavaFileObjectsFromPaths(sources))
        .call()) {
      throw new IllegalArgumentException("it does not compile:\n" + messages.toString().strip());
    }
  }

  private Outcome test(Path folder, String option, List<String> tests, long seconds)
      throws IOException, InterruptedException {
    Path failure = folder.resolve("failure");
    String own = join(List.of(folder, classes));
    String resources = join(checkout.folders("src/main/resources"));
    List<String> arguments =
        new ArrayList<>(
            List.of(
                option,
                "-ea",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-Dtrial.failure=" + failure,
                "-cp",
                String.join(File.pathSeparator, libraries, own, resources),
                checkout.qualify("Trial")));
    tests.stream().map(checkout::qualify).forEach(arguments::add);
    int status = java(folder, arguments, seconds);
    if (status == 0) {
      return new Outcome(Verdict.SURVIVED, "no failure in " + String.join(", ", tests));
    }
    if (status == TEST_FAILED) {
      return new Outcome(Verdict.CAUGHT, Files.readString(failure));
    }
    String output = new String(Files.readAllBytes(folder.resolve("log")), StandardCharsets.UTF_8);
    String what = status < 0 ? "no result in " + seconds + " s" : "exit status " + status;
    return new Outcome(Verdict.ERROR, (what + "\n" + output).strip());
  }

  /** Runs a JVM in a folder, and returns its exit status, or -1 if it had to be stopped. */
  private static int java(Path folder, List<String> arguments, long seconds)
      throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command = new ArrayList<>(List.of(java, "-XX:+UseSerialGC"));
    command.addAll(arguments);
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    try {
      return process.waitFor(seconds, TimeUnit.SECONDS) ? process.exitValue() : -1;
    } finally {
      process.destroyForcibly();
    }
  }

  private static String join(List<Path> paths) {
    return paths.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
  }
}
