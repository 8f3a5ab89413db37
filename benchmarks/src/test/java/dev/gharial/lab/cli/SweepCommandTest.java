package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SweepCommandTest {
  private static final String SWEEP = "sweep +RTS --warm-up=off -RTS ";

  @TempDir Path root;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          trees                                         | unknown workload
          absent.stg                                    | absent.stg
          absent.heap                                   | absent.heap
          kv kv                                         | two workloads
          kv --size 0                                   | --size 0
          kv --repeats 0                                | --repeats
          kv --repeats 2000000000                       | at most
          kv --vary A                                   | FLAG=V1,V2
          kv --vary A=1m,                               | empty
          kv --vary A=1m,1m                             | twice
          kv --vary A=1m --vary -A=2m                   | twice
          kv --vary A=1m,4q                             | cannot run A=4q
          kv --vary colour=red                          | --colour
          kv --vary collector=fast                      | copying or nonmoving
          kv --vary G=2,1 --vary collector=nonmoving    | cannot run G=1 collector=nonmoving
          kv --vary block=5k                            | cannot run block=5k
          kv --vary A=1m +RTS -A2m                      | remove one
          kv --shard 0/2                                | from 1 to n
          kv --shard 1/3 --repeats 2                    | at most 2 shards
          """)
  void badSweepIsRefusedBeforeAnythingIsWritten(String words, String cause) {
    Path out = root.resolve("out");
    Invocation.of("sweep --out " + out + " " + words).assertFailed(2, cause);
    assertThat(out).doesNotExist();
  }

  @Test
  void folderOfOtherFilesIsLeftAlone() throws IOException {
    Path notes = Files.writeString(root.resolve("index.html"), "mine");
    Invocation.of("sweep kv --out", root).assertFailed(2, "neither empty");
    assertThat(root.toFile().list()).hasSize(1);
    assertThat(notes).hasContent("mine");
  }

  @Test
  void sweepResumesWhereItStoppedAndRefusesAnotherPlan() throws IOException {
    String sweep = SWEEP + "kv --vary collector=copying,nonmoving --repeats 1 --out " + root;
    Invocation.of(sweep + " --size 1000").assertSucceeded();
    Path first = root.resolve("runs/w0-c0-r1.json");
    String kept = Files.readString(first);
    assertThat(kept).contains("--copying-gc", "--warm-up=off");
    Files.delete(root.resolve("runs/w0-c1-r1.json"));
    Files.delete(root.resolve("summary.json"));
    Invocation.of("compare", root, root).assertFailed(2, "unfinished sweep");

    Invocation.of(sweep + " --size 999").assertFailed(2, "--size: 1000, not 999");
    assertThat(Invocation.of(sweep + " --size 1000").assertSucceeded().err())
        .contains("resuming: 1 of 2", "] sweep/kv/collector=nonmoving");
    assertThat(first).hasContent(kept);
    assertThat(Files.readAllLines(root.resolve("runs.csv")))
        .hasSize(3)
        .filteredOn(line -> line.contains("6026319861014525380"))
        .hasSize(2);
    assertThat(Invocation.of("compare", root, root).assertSucceeded().out())
        .contains("sweep/kv/collector=copying size=1000: wall time", "No regression");
  }

  @Test
  void shardsOfOddlyNamedProgramsMergeAndTheNamesStayText() throws IOException {
    Path script = Files.writeString(root.resolve("<script>.stg"), "main = print 1\n");
    Path formula = Files.writeString(root.resolve("=1+1.stg"), "main = print 2\n");
    for (String shard : new String[] {"1", "2"}) {
      Invocation.of(
              SWEEP + "--repeats 1 --shard " + shard + "/2 --out",
              root.resolve(shard),
              script,
              formula)
          .assertSucceeded();
    }
    Path out = root.resolve("all");
    Invocation.of("merge --out", out, root.resolve("1"), root.resolve("2")).assertSucceeded();
    assertThat(Files.readString(out.resolve("runs.csv")))
        .contains("\n<script>.stg,", "\n'=1+1.stg,");
    assertThat(Files.readString(out.resolve("index.html")))
        .contains("\\u003cscript>.stg")
        .doesNotContain("<script>.stg");

    Files.writeString(script, "main = print 3\n");
    Invocation.of(SWEEP + "--repeats 1 --out", out, script, formula)
        .assertFailed(2, "the workloads' code");
  }

  @Test
  void graphIsReplayedAndTheReportSaysSo() {
    assertThat(
            Invocation.of(SWEEP + "tree --size 100 --repeats 1 --out", root)
                .assertSucceeded()
                .out())
        .contains("lifetimes are synthetic", "full collection (ms)", "CPU time (ms)");
  }

  @Test
  void failedRunLeavesItsLogAndTheOthersStillRun() {
    Invocation sweep =
        Invocation.of(SWEEP + "window --size 20000 --vary M=8m,1g --repeats 1 --out", root);
    assertThat(sweep.status()).isEqualTo(1);
    assertThat(sweep.err()).contains("failed: sweep/window/M=8m: exit status 251");
    assertThat(root.resolve("log/w0-c0-r1.txt")).isNotEmptyFile();
    assertThat(root.resolve("runs").toFile().list()).containsExactly("w0-c1-r1.json");
  }
}
