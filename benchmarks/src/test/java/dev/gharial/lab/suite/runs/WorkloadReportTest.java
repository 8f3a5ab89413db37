package dev.gharial.lab.suite.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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
}
