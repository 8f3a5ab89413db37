package dev.gharial.lab.suite.runs;

import static dev.gharial.lab.suite.study.RunResults.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.gharial.lab.report.Experiment;
import dev.gharial.lab.report.Section;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.suite.study.Preset;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class MutatorsStudyTest {
  @Test
  void timeAndPausesAreChartedForEachWayOfCopyingWithNoTarget() {
    List<Section> sections =
        new MutatorsStudy(Preset.QUICK)
            .sections(
                List.of(timed("mutators/kv/serial", 80), timed("mutators/kv/parallel", 60)),
                Optional.empty());
    assertThat(Summary.targetsOf(sections)).isEmpty();
    assertThat(sections.getFirst().experiments())
        .flatExtracting(Experiment::series)
        .extracting(Experiment.Line::name, series -> series.points().getFirst().y().median())
        .containsExactly(
            tuple("parallel copying", 60.0),
            tuple("-qg", 80.0),
            tuple("parallel copying", 30.0),
            tuple("-qg", 40.0));
  }
}
