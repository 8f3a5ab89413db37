package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunProgramTest {
  private static final String RUN = "run +RTS --warm-up=off -RTS ";

  @TempDir Path folder;

  private Path program(String text) throws IOException {
    return Files.writeString(folder.resolve("my program.stg"), text);
  }

  @ParameterizedTest
  @CsvSource({"'', 10 20", "--size 0, 0 20", "--seed -7, 10 -7", "--size 3 --seed 4, 3 4"})
  void sizeAndSeedAreArgumentsThatEachFallBackAlone(String options, String printed)
      throws IOException {
    Path file = program("main = putStr (unwords (map show [sizeOr 10, argument# 1 20]))");
    Invocation run = Invocation.of(RUN + options, file).assertSucceeded();
    assertThat(run.out()).isEqualTo(printed);
    assertThat(run.err()).hasLineCount(1).startsWith("my program.stg: ");
  }

  @Test
  void jsonAndHistogramLogDescribeTheRun() throws IOException {
    Path json = folder.resolve("run.json");
    Path hlog = folder.resolve("run.hlog");
    Path file = program("main = print (sum [1..100000])");
    Invocation.of(RUN + "--seed 5", file, "--json", json, "--hlog", hlog, "+RTS", "-A64k")
        .assertSucceeded();
    JsonNode result = JsonFiles.read(json, JsonNode.class);
    assertThat(result.get("workload").textValue()).isEqualTo("my program.stg");
    assertThat(result.get("seed").longValue()).isEqualTo(5);
    assertThat(List.of("size", "checksum", "maxStallMs"))
        .allMatch(name -> result.get(name).isNull());
    try (HistogramLogReader log = new HistogramLogReader(hlog.toFile())) {
      assertThat(((Histogram) log.nextIntervalHistogram()).getTotalCount())
          .isPositive()
          .isEqualTo(result.get("pauseCount").longValue());
    }
  }

  @Test
  void compileErrorIsBadInput() throws IOException {
    Invocation.of(RUN, program("main =\n  nonsense")).assertFailed(2, "my program.stg:2:3");
  }

  @Test
  void unreadableFileIsBadInput() throws IOException {
    Invocation.of(RUN, folder.resolve("absent.stg")).assertFailed(2, "no such file");
    Invocation.of(RUN, Files.createDirectory(folder.resolve("a.stg")))
        .assertFailed(2, "cannot read");
  }

  @Test
  void failureGivesStatus1AndKeepsWhatWasPrinted() throws IOException {
    Invocation run = Invocation.of(RUN, program("main = do { putStr \"so far\"; error \"no\" }"));
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).isEqualTo("so far");
    assertThat(run.err().lines()).containsExactly("gharial: uncaught exception: no");
  }

  @Test
  void exhaustedHeapGivesStatus251() throws IOException {
    Invocation.of(RUN + "+RTS -M32m -RTS", program("main = reverse [1..]"))
        .assertFailed(251, "exhausted");
  }

  @Test
  void mutatorsAndNegativeSizesAreRefused() throws IOException {
    Invocation.of(RUN + "--mutators 1", program("main = ()")).assertFailed(2, "+RTS -N");
    Invocation.of(RUN + "--size -1", program("main = ()")).assertFailed(2, "at least 0");
  }

  @Test
  void resultsNeverReplaceTheProgram() throws IOException {
    Path file = program("main = ()");
    Invocation.of(RUN, file, "--json", file).assertFailed(2, "would replace the program");
    assertThat(file).hasContent("main = ()");
  }

  @Test
  void endlessProgramEndsWhenItsOutputIsClosed() throws IOException {
    Writer closed = Writer.nullWriter();
    closed.close();
    StringWriter err = new StringWriter();
    String file = program("main = forever (\\_ -> try (\\_ -> print 1))").toString();
    assertThat(
            Main.execute(
                new PrintWriter(closed),
                new PrintWriter(err),
                "run",
                file,
                "+RTS",
                "--warm-up=off"))
        .isEqualTo(1);
    assertThat(err.toString()).hasLineCount(1).contains("standard output is closed");
  }

  @Test
  void outputIsUtf8WhateverTheLocale() throws IOException, InterruptedException {
    Path out = folder.resolve("out");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Dstdout.encoding=US-ASCII",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "run",
                program("main = putStr \"λ → 🐊\"").toString(),
                "+RTS",
                "--warm-up=off")
            .redirectOutput(out.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      assertThat(process.waitFor()).isZero();
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readString(out)).isEqualTo("λ → 🐊");
  }
}
