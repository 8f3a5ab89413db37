package dev.gharial.lab.harness;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.process.ChildJvm;
import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.MachinePaths;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Recorder;
import dev.gharial.lab.results.Results;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What a running step may use: fresh processes, scratch files, and the result folder. */
public final class Workspace {
  public static final String COMMAND_LINE = "dev.gharial.lab.cli.Main";

  private final Step step;
  private final Path scratch;
  private final Path shared;
  private final Path folder;
  private final Results earlier;
  private final Recorder recorder;
  private String classPath = System.getProperty("java.class.path");
  private double lastProcessMs;

  Workspace(Step step, Path scratch, Path shared, Path folder, Results earlier) {
    this.step = step;
    this.scratch = scratch;
    this.shared = shared;
    this.folder = folder;
    this.earlier = earlier;

    recorder = new Recorder(step.subject(), step.side(), step.round());
  }

  /** Makes the step's JVMs run another build. */
  public Workspace use(Path jar) {
    classPath = jar.toString();
    return this;
  }

  public String classPath() {
    return classPath;
  }

  /** How long the last process took, from its start to its end. */
  public double lastProcessMs() {
    return lastProcessMs;
  }

  public Step step() {
    return step;
  }

  public Recorder recorder() {
    return recorder;
  }

  /** What the steps before this one gave. */
  public Results earlier() {
    return earlier;
  }

  /** A folder that is deleted when the step ends. */
  public Path scratch() {
    return scratch;
  }

  /** A folder for what is made once and serves many steps. */
  public Path shared() {
    return shared;
  }

  /** Where the step's process is to write its JSON. */
  public Path output() {
    return scratch.resolve("output.json");
  }

  /** The standard output of the last process. */
  public Path printed() {
    return scratch.resolve("printed.txt");
  }

  /** A place in the result folder. Its parent exists. */
  public Path resultFile(String name) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return file;
  }

  /** Runs any command to its end, and returns its standard output. */
  public String start(List<String> command)
      throws StepFailedException, IOException, InterruptedException {
    return start(command, step.timeout());
  }

  public String start(List<String> command, Duration timeout)
      throws StepFailedException, IOException, InterruptedException {
    long start = System.nanoTime();
    try {
      ChildProcess.run(command, timeout, scratch.resolve("errors.txt"), printed());
    } finally {
      lastProcessMs = (System.nanoTime() - start) / 1e6;
    }
    return text(printed());
  }

  /** The command that starts a main class in a fresh JVM. */
  public List<String> java(List<String> jvmOptions, String mainClass, List<String> arguments) {
    return ChildJvm.command(jvmOptions, classPath, mainClass, arguments);
  }

  /** Runs a main class that writes {@link #output}, and reads that. */
  public <T> T probe(Class<?> main, List<String> arguments, Class<T> type)
      throws StepFailedException, IOException, InterruptedException {
    start(java(List.of(), main.getName(), arguments));
    return read(type);
  }

  /** The command of {@code gharial run} with these arguments, which writes {@link #output}. */
  public List<String> runCommand(List<String> jvmOptions, List<String> arguments) {
    List<String> all = new ArrayList<>(List.of("run", "--json", output().toString()));
    all.addAll(arguments);
    return java(jvmOptions, COMMAND_LINE, all);
  }

  /** Runs {@code gharial run}, records its figures, and returns its JSON. */
  public JsonNode run(List<String> jvmOptions, List<String> arguments)
      throws StepFailedException, IOException, InterruptedException {
    start(runCommand(jvmOptions, arguments));
    JsonNode result = read(JsonNode.class);
    Metric.recordAll(result, recorder);
    return result;
  }

  /** Reads {@link #output}, without this machine's folders. */
  public <T> T read(Class<T> type) throws StepFailedException, IOException {
    if (!Files.exists(output())) {
      throw new StepFailedException("wrote no result");
    }
    Files.writeString(output(), hidePaths(text(output())));
    return JsonFiles.readPartial(output(), type);
  }

  /** What the last process printed on both streams, without this machine's folders. */
  public String logged() throws IOException {
    return hidePaths(text(printed()) + text(scratch.resolve("errors.txt")));
  }

  /** Copies a file of {@code benchmarks}, such as {@code programs/ring.stg}, out of the jar. */
  public Path unpack(String name) throws IOException {
    try (InputStream packed = Workspace.class.getResourceAsStream("/" + name)) {
      if (packed == null) {
        throw new IOException(name + " is missing from the jar");
      }
      return Files.write(scratch.resolve(Path.of(name).getFileName()), packed.readAllBytes());
    }
  }

  public String hidePaths(String text) {
    return new MachinePaths(shared, folder).hide(text);
  }

  private static String text(Path file) throws IOException {
    return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
  }
}
