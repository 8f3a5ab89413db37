package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.workloads.RepeatedMarking;
import dev.gharial.lab.workloads.UserWorkload;
import dev.gharial.runtime.Mutator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UserWorkloadTest {
  private static final String RUN = "run +RTS --warm-up=off -RTS ";

  @TempDir Path folder;

  public static final class Throwing implements UserWorkload {
    @Override
    public long run(Mutator mutator, int size, long seed, Runnable afterOperation) {
      throw new IllegalArgumentException("no luck");
    }
  }

  public abstract static class Abstract implements UserWorkload {}

  @Test
  void classOfTheManualRunsAndSweepsFromAClassPath() throws IOException {
    String page = Files.readString(Path.of("..", "docs", "lab.md"));
    Matcher example = Pattern.compile("```java\n([^`]*)```").matcher(page);
    assertThat(example.find()).isTrue();
    Path source = Files.writeString(folder.resolve("Lists.java"), example.group(1));
    String classPath = System.getProperty("java.class.path");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
        .isZero();

    Invocation.of(RUN + "Lists").assertFailed(2, "--class-path");
    assertThat(Invocation.of(RUN + "Lists --size 100 --class-path", folder).assertSucceeded().out())
        .isEqualToIgnoringNewLines("checksum 5050");
    Path out = folder.resolve("out");
    Invocation.of(
            "sweep Lists +RTS --warm-up=off -RTS --size 100 --repeats 1 --class-path",
            folder,
            "--out",
            out)
        .assertSucceeded();
    assertThat(Files.readAllLines(out.resolve("runs.csv")).getLast())
        .startsWith("Lists,")
        .contains(",5050,");
  }

  @Test
  void repeatedMarkingKeepsItsTreeUnderEitherCollectorAndReportsNoStall() {
    Path json = folder.resolve("run.json");
    String run = RUN + RepeatedMarking.class.getName() + " --size 2000 --json " + json + " +RTS ";
    assertThat(Invocation.of(run + "--copying-gc").assertSucceeded().out())
        .isEqualTo(Invocation.of(run + "--nonmoving-gc").assertSucceeded().out());
    JsonNode result = JsonFiles.read(json, JsonNode.class);
    assertThat(result.path("maxLiveBytes").asLong()).isGreaterThanOrEqualTo(2000 * 32);
    assertThat(result.path("maxStallMs").isNull()).isTrue();
  }

  @Test
  void unusableClassIsBadUsage() {
    Invocation.of("run java.lang.String").assertFailed(2, "does not implement");
    Invocation.of("run", Abstract.class.getName()).assertFailed(2, "public constructor");
    Invocation.of("run kv --class-path", folder.resolve("absent")).assertFailed(2, "absent");
  }

  @Test
  void exceptionOfTheWorkloadIsAFailureThatNamesItsLine() {
    Invocation run = Invocation.of(RUN + Throwing.class.getName());
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("no luck", "UserWorkloadTest.java:").hasLineCount(1);
  }
}
