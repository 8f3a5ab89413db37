package dev.gharial.lab.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.lab.manual.Pictures;
import dev.gharial.testing.Installed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Opens a page in headless Chromium, in which no host name resolves. */
public final class Chromium {
  /** The document once its scripts have run, and what reached the console. */
  public record Page(String dom, List<String> console) {}

  private Chromium() {}

  /** Skips the calling test if there is no Chromium, unless one is required. */
  public static Page open(String html, Path scratch) throws IOException, InterruptedException {
    Installed.assumeChromium();
    Path page = Files.writeString(scratch.resolve("index.html"), html);
    // Its children may write there after it has ended, which would fail the clearing of scratch.
    Path profile = Files.createTempDirectory(Path.of("target"), "chromium");
    List<String> command = new Pictures("chromium").command(page, profile);
    Path dom = scratch.resolve("dom.html");
    Path log = scratch.resolve("log.txt");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(dom.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(90, TimeUnit.SECONDS)).as("chromium ended in time").isTrue();
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    String logged = Files.readString(log);
    assertThat(process.exitValue()).as(logged).isZero();
    return new Page(
        Files.readString(dom), logged.lines().filter(line -> line.contains(":CONSOLE")).toList());
  }
}
