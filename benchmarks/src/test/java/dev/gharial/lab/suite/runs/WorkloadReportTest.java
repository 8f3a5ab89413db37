package dev.gharial.lab.suite.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.report.Environment;
import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.ResultsCsv;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.results.Spread;
import dev.gharial.lab.run.Responses;
import dev.gharial.lab.run.RunResult;
import dev.gharial.lab.run.Timeline;
import dev.gharial.lab.run.Timeline.Pause;
import dev.gharial.lab.suite.runs.WorkloadSection.Group;
import dev.gharial.lab.suite.study.Configuration;
import dev.gharial.lab.suite.study.Configuration.Collector;
import dev.gharial.lab.suite.study.Preset;
import dev.gharial.lab.suite.study.RunResults;
import dev.gharial.lab.suite.study.Study.Measured;
import dev.gharial.runtime.PauseKind;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkloadReportTest {
  private static final Optional<Spread> NOISE = Optional.of(Spread.of(0.5));

  /** A second's run with a pause of 1 ms, one of 2 ms just after it, and later a long one. */
  private static RunResult run(int longestMs, double achievedRate) {
    Timeline timeline =
        Timeline.of(
            List.of(
                new Pause(PauseKind.MINOR, 1_000, 1_000),
                new Pause(PauseKind.MINOR, 5_000, 2_000),
                new Pause(PauseKind.MAJOR, 500_000, longestMs * 1_000L)),
            0);
    Responses responses = new Responses(500_000, achievedRate, 9, 0.001, 1, longestMs, 90, 95, 99);
    return RunResults.with(
        Map.of(
            "wallMs",
            1000,
            "maxPauseMs",
            longestMs,
            "p99PauseMs",
            2,
            "maxStallMs",
            1.0,
            "allocatedBytes",
            500_000_000,
            "peakHeapBytes",
            64_000_000,
            "responses",
            responses,
            "timeline",
            timeline));
  }

  private static Group group(String workload, Collector collector, int... longestMs) {
    return new Group(
        workload,
        new Configuration(collector, Configuration.MAIN_NURSERY),
        IntStream.of(longestMs).mapToObj(ms -> run(ms, 500_000)).toList());
  }

  private static List<Section> sections(String... workloads) {
    List<Group> groups = new ArrayList<>();
    for (String workload : workloads) {
      groups.add(group(workload, Collector.COPYING, 80, 40, 50));
      groups.add(group(workload, Collector.NONMOVING, 4, 5, 6));
    }
    return new WorkloadStudy(Preset.STANDARD).sectionsOf(groups, NOISE);
  }

  private static List<Section> responses() {
    return new ResponseStudy(Preset.STANDARD)
        .sections(
            List.of(
                new Measured<>("rate/window/copying", run(70, 400_000)),
                new Measured<>("rate/window/copying", run(90, 500_000)),
                new Measured<>("rate/window/nonmoving", run(7, 499_000)),
                new Measured<>("rate/window/nonmoving", run(9, 500_000))),
            NOISE);
  }

  @Test
  void findingsAreComputedFromTheRuns() {
    assertThat(sections("kv").stream().flatMap(section -> section.findings().stream()))
        .containsExactly(
            "On kv at -A4m, nonmoving against copying: the longest pause is 5 ms against 50 ms (0.1x), and"
                + " the mutator gets 95% against 50% (1.9x) of its worst 100 ms.",
            "On kv at -A4m, nonmoving against copying: throughput is 500 MB/s against 500 MB/s (no clear"
                + " difference), and the peak heap is 64 MB against 64 MB (no clear difference).");
  }

  @Test
  void responseFindingsSayWhoFellBehind() {
    assertThat(responses().getFirst().findings())
        .satisfiesExactly(
            first -> assertThat(first).endsWith("8 ms against 80 ms (0.1x)."),
            second -> assertThat(second).contains("copying ended", "in 1 of 2 runs"));
  }

  @Test
  void timelineShowsTheLongestPausesOfTheMedianRun() {
    Experiment timeline = sections("kv").getFirst().experiments().get(1);
    assertThat(timeline.series().getFirst().points())
        .extracting(Experiment.Point::x, point -> point.at().median(), point -> point.y().median())
        .containsExactly(tuple("minor", 0.005, 2.0), tuple("major", 0.5, 50.0));
  }

  @Test
  void browserDrawsEveryChartSilentlyAndNamesStayText(@TempDir Path scratch) throws Exception {
    List<Section> sections = new ArrayList<>(sections("<script>", "=1+1"));
    sections.addAll(responses());
    Environment machine =
        new Environment("cpu", 2, 1L << 30, "os", "jdk", List.of(), List.of(), null, false, null);
    Summary summary =
        new Summary(
            1,
            Summary.targetsOf(sections),
            List.of(),
            "bench",
            "standard",
            "2026-01-01T00:00:00Z",
            61,
            List.of(),
            machine,
            sections,
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            null);

    Chromium.Page page = Chromium.open(HtmlReport.render(summary), scratch);

    assertThat(page.console()).isEmpty();
    String main = matches("<main.*?>(.*?)</main>", page.dom()).getFirst();
    assertThat(matches("<h2>(.*?)</h2>", main)).startsWith("Findings", "Pauses", "Throughput");
    List<Experiment> charts =
        sections.stream().flatMap(section -> section.experiments().stream()).toList();
    List<String> drawings = matches("(<svg.*?</svg>)", main);
    assertThat(drawings).hasSameSizeAs(charts);
    for (int i = 0; i < charts.size(); i++) {
      Experiment chart = charts.get(i);
      assertThat(drawings.get(i))
          .as(chart.title())
          .contains("(" + chart.unit() + ")")
          .doesNotContain("NaN");
      assertThat(matches("fill=\"(#0072b2)\"", drawings.get(i)))
          .as("marks in the first series' colour, in " + chart.title())
          .hasSizeGreaterThanOrEqualTo(
              chart.series().getFirst().points().size() + (chart.series().size() > 1 ? 1 : 0));
    }
    assertThat(matches("<h3>(.*?)</h3>", main))
        .contains("&lt;script&gt;: pause timeline", "=1+1: pause timeline");
    assertThat(main.replaceAll("aria-label=\"[^\"]*\"", "").contains("<script")).isFalse();

    String link = matches("href=\"data:text/csv;charset=utf-8,(.*?)\"", main).getFirst();
    assertThat(URLDecoder.decode(link, StandardCharsets.UTF_8))
        .isEqualTo(ResultsCsv.render(summary))
        .contains("Pauses,<script>: pause timeline,copying,major,time (s),0.5,0.5,0.5,pause,ms,50,")
        .contains(",'=1+1: pause timeline,")
        .doesNotContain(",=");
  }

  @Test
  void browserReportsAScriptThatFails(@TempDir Path scratch) throws Exception {
    assertThat(Chromium.open("<script>missing()</script>", scratch).console())
        .anyMatch(line -> line.contains("missing is not defined"));
  }

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex, Pattern.DOTALL)
        .matcher(text)
        .results()
        .map(found -> found.group(1))
        .toList();
  }
}
