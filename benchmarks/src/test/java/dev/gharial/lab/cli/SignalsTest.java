package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.gharial.lab.process.ChildJvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class SignalsTest {
  private static final String PRELUDE =
      """
      say text = putErr# (forceString (text ++ "\\n"))
      spin n = spin (n + 1)
      wait _ = do { say "ready"; threadDelay 100000000 }
      """;

  @TempDir Path folder;

  /** {@code gharial run} in a process of its own, with every report on. */
  private final class Running implements AutoCloseable {
    private final Process process;
    private final BufferedReader output;

    Running(String words) throws IOException {
      List<String> arguments = new ArrayList<>(List.of("run"));
      arguments.addAll(List.of(words.split(" ")));
      arguments.addAll(
          List.of("--json run.json +RTS --warm-up=off -N2 -S -hb -l -poheap".split(" ")));
      List<String> command =
          ChildJvm.command(
              List.of(), System.getProperty("java.class.path"), Main.class.getName(), arguments);
      process =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
      output = process.inputReader(StandardCharsets.UTF_8);
    }

    void signalAfter(String text, String signal) throws Exception {
      assumeTrue(
          signal.equals("TERM") || !ignoresSignals(), "a background job ignores some signals");
      String line;
      do {
        line = output.readLine();
        assertThat(line).as("a line with '%s'", text).isNotNull();
      } while (!line.contains(text));
      new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()).start().waitFor();
    }

    /** Returns the rest of the output. */
    String assertFinished(int status) throws Exception {
      String rest = output.lines().collect(Collectors.joining("\n"));
      assertThat(process.waitFor()).as(rest).isEqualTo(status);
      assertThat(rest).contains("bytes allocated in the heap").doesNotContain("gharial:");
      assertThat(Files.readString(folder.resolve("heap.hp")).split("END_SAMPLE"))
          .hasSizeGreaterThan(2);
      assertThat(Files.readAllBytes(folder.resolve("heap.eventlog"))).endsWith(-1, -1);
      assertThat(Files.exists(folder.resolve("run.json"))).isEqualTo(status == 0);
      return rest;
    }

    @Override
    public void close() {
      process.destroyForcibly();
    }
  }

  private static boolean ignoresSignals() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .anyMatch(line -> line.matches("SigIgn:.*[^048c]"));
  }

  private Running program(String main) throws IOException {
    Files.writeString(folder.resolve("a.stg"), PRELUDE + "main = " + main + "\n");
    return new Running("a.stg");
  }

  @ParameterizedTest
  @ValueSource(strings = {"wait", "(\\_ -> do { say \"ready\"; spin 0 })", "(\\_ -> mask_ wait)"})
  void interruptRunsFinallyAndFinishesTheReports(String action) throws Exception {
    try (Running run = program("finally " + action + " (\\_ -> putStrLn \"cleaned\")")) {
      run.signalAfter("ready", "INT");
      assertThat(run.assertFinished(130)).contains("cleaned");
    }
  }

  @Test
  void programThatCatchesTheInterruptEndsAsUsual() throws Exception {
    try (Running run = program("catch wait (\\e -> case e of UserInterrupt -> say \"caught\")")) {
      run.signalAfter("ready", "INT");
      assertThat(run.assertFinished(0)).contains("caught");
    }
  }

  @Test
  void secondInterruptEndsItAtOnce() throws Exception {
    try (Running run = program("catch wait (\\_ -> do { say \"caught\"; spin 0 })")) {
      run.signalAfter("ready", "INT");
      run.signalAfter("caught", "INT");
      assertThat(run.process.waitFor()).isEqualTo(130);
    }
  }

  @Test
  void terminationFinishesTheReportsAndRunsNoHandler() throws Exception {
    try (Running run = program("finally wait (\\_ -> say \"cleaned\")")) {
      run.signalAfter("ready", "TERM");
      assertThat(run.assertFinished(143)).doesNotContain("cleaned");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "binary-trees --mutators 2, (Gen:, INT, 130",
    "kv, (Gen:, TERM, 143",
    "kv --size 1000 --rate 1, Alloc, HUP, 129"
  })
  void workloadFinishesItsReports(String words, String cue, String signal, int status)
      throws Exception {
    try (Running run = new Running(words)) {
      run.signalAfter(cue, signal);
      run.assertFinished(status);
    }
  }

  @Test
  void programMayDefineTheExceptionsNameItself() throws IOException {
    String text = "data Key = UserInterrupt code\nmain = print (UserInterrupt 3)\n";
    Path file = Files.writeString(folder.resolve("a.stg"), text);
    assertThat(Invocation.of("run", file, "+RTS", "--warm-up=off").assertSucceeded().out())
        .isEqualTo("UserInterrupt 3\n");
  }
}
