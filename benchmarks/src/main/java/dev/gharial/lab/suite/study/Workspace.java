package dev.gharial.lab.suite.study;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.MachinePaths;
import dev.gharial.lab.process.StepFailedException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** What a running step may use: a fresh JVM, a scratch file, and the result folder. */
public final class Workspace {
  private final String classPath;
  private final String commandLine;
  private final Path scratch;
  private final Path results;
  private final Duration timeout;

  /**
   * Prepares for one step.
   *
   * @param commandLine the name of the main class of {@code gharial}
   * @param scratch an empty folder, which is no part of the results
   */
  public Workspace(String commandLine, Path scratch, Path results, Duration timeout) {
    this(System.getProperty("java.class.path"), commandLine, scratch, results, timeout);
  }

  private Workspace(
      String classPath, String commandLine, Path scratch, Path results, Duration timeout) {
    this.classPath = classPath;
    this.commandLine = commandLine;
    this.scratch = scratch;
    this.results = results;
    this.timeout = timeout;
  }

  /** The same workspace, whose JVMs run another build. */
  public Workspace withClassPath(Path jar) {
    return new Workspace(jar.toString(), commandLine, scratch, results, timeout);
  }

  /** Where the step's JVM is to write its JSON. */
  public Path output() {
    return scratch.resolve("output.json");
  }

  /** Where the JVM's standard output and standard error go. */
  public Path log() {
    return scratch.resolve("output.log");
  }

  /** A place in the result folder. Its parent exists. */
  public Path resultFile(String name) throws IOException {
    Path file = results.resolve(name);
    Files.createDirectories(file.getParent());
    return file;
  }

  /** Runs a {@code gharial} command that writes {@link #output}, and reads that. */
  public <T> T gharial(List<String> arguments, Class<T> type)
      throws StepFailedException, IOException, InterruptedException {
    return java(commandLine, arguments, type);
  }

  /** Runs a main class that writes {@link #output}, and reads that without this machine's paths. */
  public <T> T java(String mainClass, List<String> arguments, Class<T> type)
      throws StepFailedException, IOException, InterruptedException {
    ChildJvm.run(classPath, mainClass, arguments, timeout, log());
    if (!Files.exists(output())) {
      throw new StepFailedException("wrote no result");
    }
    Files.writeString(output(), hidePaths(Files.readString(output())));
    return JsonFiles.read(output(), type);
  }

  /** The command that starts {@code gharial} in a fresh JVM. */
  public List<String> gharialCommand(List<String> arguments) {
    return gharialCommand(List.of(), arguments);
  }

  public List<String> gharialCommand(List<String> jvmFlags, List<String> arguments) {
    return ChildJvm.command(jvmFlags, classPath, commandLine, arguments);
  }

  /** The JVM caches no class that comes from a folder. */
  boolean runsFromJar() {
    return classPath.endsWith(".jar") && !classPath.contains(File.pathSeparator);
  }

  /** Runs any command, and returns its standard output. */
  public String printedBy(List<String> command)
      throws StepFailedException, IOException, InterruptedException {
    Path printed = scratch.resolve("printed.txt");
    ChildProcess.run(command, timeout, log(), printed);
    return Files.readString(printed);
  }

  /** Copies a file of {@code benchmarks/programs} out of the jar. */
  public Path unpack(String name) throws IOException {
    return unpack("programs", name);
  }

  /** Copies a file of this folder of {@code benchmarks} out of the jar. */
  public Path unpack(String folder, String name) throws IOException {
    try (InputStream packed = Workspace.class.getResourceAsStream("/" + folder + "/" + name)) {
      if (packed == null) {
        throw new IOException(name + " is missing from the jar");
      }
      return Files.write(scratch.resolve(name), packed.readAllBytes());
    }
  }

  public String hidePaths(String text) {
    return new MachinePaths(scratch, results).hide(text);
  }
}
