package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.ResultsCsv;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.TextReport;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two shards were written by version 0.1.0, with this command and {@code --repeats 2}. */
class ReleasedSweepTest {
  private static final String SWEEP =
      "sweep kv --size 1000 --vary collector=copying,nonmoving +RTS --warm-up=off -A64k -RTS";
  private static final Path ONE = Path.of("src/test/resources/released/shard-1");
  private static final Path TWO = ONE.resolveSibling("shard-2");

  @TempDir Path out;

  @Test
  void shardsMergeAndCompareWithWhatTheyBecame() {
    assertThat(Invocation.of("merge --out", out, ONE, TWO).assertSucceeded().out())
        .contains("kv, against collector=copying", "resident memory (MB)", "CPU time (ms)");
    assertThat(Invocation.of("compare", ONE, out).assertSucceeded().out())
        .containsPattern("sweep/kv/collector=nonmoving size=1000: wall time .* 1/2 ")
        .doesNotContain("Figures only in");
  }

  @Test
  void summaryStillRendersWithItsCharts() throws IOException {
    Summary summary = JsonFiles.read(ONE.resolve("summary.json"), Summary.class);
    String chart = summary.sections().getFirst().experiments().getFirst().title();
    assertThat(HtmlReport.render(summary)).contains(chart);
    assertThat(ResultsCsv.render(summary)).contains(chart);
    assertThat(TextReport.render(summary)).contains("collector=copying");
  }

  @Test
  void shardTakesMoreRepeatsAndStillMergesWithTheOther() {
    Invocation.of("merge --out", out, ONE).assertSucceeded();
    assertThat(Invocation.of(SWEEP + " --shard 1/2 --repeats 3 --out", out).assertSucceeded().err())
        .contains("resuming: 2 of 4");
    Invocation.of(SWEEP + " --repeats 2 --out", out).assertFailed(2, "--repeats: 3, not 2");
    Invocation.of("merge --out", out, TWO).assertSucceeded();
    Summary summary = JsonFiles.read(out.resolve("summary.json"), Summary.class);
    assertThat(summary.command()).contains("--repeats 3");
    assertThat(summary.measurements())
        .filteredOn(each -> each.what().equals("wall time"))
        .hasSize(6);
    assertThat(summary.notes()).anyMatch(note -> note.contains("a later build"));
  }
}
