package dev.gharial.lab.studies;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.harness.Step;
import dev.gharial.lab.harness.Workspace;
import dev.gharial.lab.process.StepFailedException;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.results.Metric;
import dev.gharial.lab.results.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What the event log costs: {@code kv} with it and without. */
public record EventLogStudy(Preset preset) implements Study {
  private static final String SUBJECT = "eventlog/kv";
  private static final List<Step> ONCE =
      List.of(
          Runs.step(SUBJECT, "off", "kv"),
          new Step(SUBJECT, "on", Runs.seconds("kv"), EventLogStudy::logged));

  private static JsonNode logged(Workspace workspace)
      throws StepFailedException, IOException, InterruptedException {
    Path log = workspace.scratch().resolve("kv.eventlog");
    JsonNode result = Runs.run(workspace, "kv", "+RTS", "-l", "-ol" + log);
    if (!Files.exists(log) || Files.size(log) == 0) {
      throw new StepFailedException("wrote no event log");
    }
    return result;
  }

  @Override
  public List<Step> steps() {
    return Step.inRounds(preset.choose(1, 5, 11), ONCE);
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "The event log",
            preset.command("^eventlog/"),
            results,
            "kv runs with -l and without, under the non-moving collector. The log has its default"
                + " classes of events, and goes to a file in a temporary folder.");
    digest
        .bars(Metric.WALL, ONCE)
        .target(
            Digest.judge(
                Digest.atMost("kv: wall time with the event log", 1.03),
                results.series(SUBJECT + "/on", Metric.WALL),
                results.series(SUBJECT + "/off", Metric.WALL),
                "ms"));
    return digest.build();
  }
}
