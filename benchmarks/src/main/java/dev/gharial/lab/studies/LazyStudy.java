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
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The lazy programs at their default sizes, under both collectors. It has no target. */
public record LazyStudy(Preset preset) implements Study {
  private static final List<String> PROGRAMS =
      List.of("sieve", "queens", "fibonacci", "ring", "bank", "memo", "selector", "caf");
  private static final Set<String> PARALLEL = Set.of("fibonacci", "bank");

  private static List<Step> once() {
    List<Step> steps = new ArrayList<>();
    for (String program : PROGRAMS) {
      for (String side : Runs.COLLECTORS) {
        steps.add(new Step("lazy/" + program, side, 2.5, space -> run(space, program, side)));
      }
    }
    return steps;
  }

  private static JsonNode run(Workspace workspace, String program, String collector)
      throws StepFailedException, IOException, InterruptedException {
    String file = workspace.unpack("programs/" + program + ".stg").toString();
    String threads = PARALLEL.contains(program) ? "-N2" : "-N1";
    JsonNode result =
        workspace.run(List.of(), List.of(file, "+RTS", threads, Runs.flag(collector)));
    requireSameOutput(
        Files.readString(workspace.printed()),
        Files.readString(workspace.unpack("programs/" + program + ".out")));
    return result;
  }

  static void requireSameOutput(String ours, String ghcs) throws StepFailedException {
    if (!ours.lines().toList().equals(ghcs.lines().toList())) {
      throw new StepFailedException(
          "printed " + ours.lines().toList() + ", but GHC prints " + ghcs.lines().toList());
    }
  }

  @Override
  public List<Step> steps() {
    return Step.inRounds(preset.choose(1, 3, 7), once());
  }

  @Override
  public boolean reportsPauses() {
    return true;
  }

  @Override
  public List<Section> sections(Results results) {
    Digest digest =
        new Digest(
            "Lazy programs",
            preset.command("^lazy/"),
            results,
            "Each program runs at its default size and must print what GHC does; fibonacci and bank"
                + " run with -N2. The runs are short, so their times include compiling the"
                + " interpreter. memo and caf ask for major collections, and waiting for one counts"
                + " as a pause.");
    List.of(Metric.WALL, Metric.MAX_PAUSE, Metric.TOTAL_PAUSE)
        .forEach(each -> digest.bars(each, once()));
    return digest.build();
  }
}
