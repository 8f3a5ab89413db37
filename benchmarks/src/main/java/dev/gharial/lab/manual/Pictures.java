package dev.gharial.lab.manual;

import dev.gharial.lab.process.ChildProcess;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.HtmlReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Draws charts as standalone SVG files, by running the report's chart code in headless Chromium.
 *
 * @param browser the command that starts Chromium or Chrome
 */
public record Pictures(String browser) {
  private static final Duration TIMEOUT = Duration.ofSeconds(90);

  /** As {@code pictures.js} leaves each file in the document. */
  private static final Pattern PICTURE = Pattern.compile("<pre id=\"([\\w-]+)\">([^<]*)</pre>");

  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--host-resolver-rules=MAP * ~NOTFOUND",
          "--window-size=1280,900",
          // Lets the events that are due run before the document is printed.
          "--virtual-time-budget=1000",
          "--enable-logging=stderr",
          "--dump-dom");

  /** Prints the page's document once its scripts have run. No host name resolves meanwhile. */
  public List<String> command(Path page, Path profile) {
    List<String> command = new ArrayList<>(List.of(browser));
    command.addAll(FLAGS);
    if ("root".equals(System.getProperty("user.name"))) {
      // Chromium has no sandbox for root, and does not start unless that is acknowledged.
      command.add("--no-sandbox");
    }
    command.add("--user-data-dir=" + profile.toAbsolutePath());
    command.add(page.toUri().toString());
    return command;
  }

  /** The text of each chart's file, under the chart's name. */
  public Map<String, String> draw(Map<String, Experiment> charts, PrintWriter log)
      throws IOException, InterruptedException {
    Path scratch = Files.createTempDirectory("gharial-figures");
    try {
      Path page = Files.writeString(scratch.resolve("index.html"), HtmlReport.pictures(charts));
      Matcher found = PICTURE.matcher(open(page, scratch));
      Map<String, String> drawn = new TreeMap<>();
      while (found.find()) {
        drawn.put(found.group(1), URLDecoder.decode(found.group(2), StandardCharsets.UTF_8));
      }
      if (!drawn.keySet().equals(charts.keySet())) {
        throw new IOException(browser + " did not draw the charts; is it Chromium or Chrome?");
      }
      return drawn;
    } finally {
      FileTrees.discard(scratch, log);
    }
  }

  private String open(Path page, Path scratch) throws IOException, InterruptedException {
    Path document = scratch.resolve("document.html");
    try {
      ChildProcess.run(
          command(page, scratch.resolve("profile")), TIMEOUT, scratch.resolve("log"), document);
    } catch (StepFailedException e) {
      throw new IOException(browser + " failed to draw the charts: " + e.getMessage(), e);
    } catch (IOException e) {
      throw new IOException(
          "cannot start " + browser + " to draw the charts: install Chromium, or give --browser",
          e);
    }
    return Files.readString(document);
  }
}
