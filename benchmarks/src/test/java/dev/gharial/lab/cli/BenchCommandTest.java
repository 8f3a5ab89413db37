package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.Answer;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchCommandTest {
  @TempDir Path out;

  @Test
  void oneWorkloadStepGivesASummaryAReportAndItsHistograms() {
    Invocation bench =
        Invocation.of("bench run/window/copying/A4m --preset quick --out", out).assertSucceeded();

    assertThat(bench.err()).contains("left] noise", "left] run/window/copying/A4m");
    assertThat(bench.out()).contains("Targets", "Noise floor", "index.html");
    Summary summary = JsonFiles.read(out.resolve("summary.json"), Summary.class);
    assertThat(summary.files())
        .containsExactly(
            "hlog/window-copying-A4m-1.hlog", "index.html", "results.csv", "summary.json")
        .allSatisfy(file -> assertThat(out.resolve(file)).isNotEmptyFile());
  }

  @Test
  void stepsOfEveryOtherShapeRunAndAreCharted() {
    String steps =
        "kernel/sweep|lazy/ring/copying|special/pinned|SweepBenchmark.cell|layout|rate/window/copying|mutators/kv/serial";
    Invocation.of("bench --preset quick " + steps + " --out", out).assertSucceeded();
    Summary summary = JsonFiles.read(out.resolve("summary.json"), Summary.class);
    assertThat(summary.sections())
        .map(Section::title)
        .contains(
            "Lazy programs",
            "Special objects",
            "JMH benchmarks",
            "Layout",
            "Response times",
            "Two mutators");
    assertThat(summary.answers()).map(Answer::question).containsExactly("The kernels against C");
    assertThat(summary.targets())
        .isNotEmpty()
        .noneMatch(target -> target.verdict() == Target.Verdict.MET);
    assertThat(summary.files()).contains("jmh.json");
  }

  @Test
  void listNamesTheStepsAndRunsNothing() {
    Invocation bench = Invocation.of("bench --list --out", out).assertSucceeded();
    assertThat(bench.out()).contains("3 x  peers/kv/gharial-nonmoving", "1 x  misses/ghc");
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void badSelectionOrPresetIsBadUsage() {
    Invocation.of("bench kv( --out", out).assertFailed(2, "not a regular expression");
    Invocation.of("bench no-such-step --out", out).assertFailed(2, "no step");
    Invocation.of("bench --preset slow --out", out).assertFailed(2, "quick, standard or full");
  }

  @Test
  void baselineThatIsNotAGharialJarIsBadUsage() throws IOException {
    Path jar = out.resolve("other.jar");
    Invocation.of("bench --list --baseline", jar).assertFailed(2, "is not a file");
    Files.writeString(jar, "text");
    Invocation.of("bench --list --baseline", jar).assertFailed(2, "cannot be read as a jar");
    new JarOutputStream(Files.newOutputStream(jar)).close();
    Invocation.of("bench --list --baseline", jar).assertFailed(2, "is not a gharial.jar");
  }

  @Test
  void folderOfOtherFilesIsRefusedAndLeftAlone() throws IOException {
    Path notes = Files.writeString(out.resolve("notes.txt"), "mine");
    Invocation.of("bench noise --out", out).assertFailed(2, "holds notes.txt");
    assertThat(notes).hasContent("mine");
  }
}
