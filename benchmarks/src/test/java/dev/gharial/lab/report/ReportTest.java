package dev.gharial.lab.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.Target.Goal;
import dev.gharial.lab.report.Target.Relation;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String AWKWARD =
      "</script><!--<img src=x onerror=alert(1)> {{echarts}} $1 \\";
  private static final String OPENING = "<script id=\"summary\" type=\"application/json\">";

  private static Summary summary(String text) {
    Experiment experiment =
        Experiment.lines(text, "depth", "time", "ns")
            .point(text, "8", Spread.of(1.5, 2.5, 4))
            .point("other", "16", Spread.of(7))
            .reference(text, 2)
            .target(new Goal(text, Relation.AT_LEAST, 3, Target.TIMES).judge(2.5, text))
            .build(text);
    List<Section> sections =
        List.of(new Section(text, List.of(text), text, List.of(), List.of(experiment)));
    Environment environment =
        new Environment(
            text, 2, 1L << 30, text, text, List.of(text), List.of(text), null, false, null);
    return new Summary(
        Summary.FORMAT_VERSION,
        Summary.targetsOf(sections),
        List.of(text),
        text,
        "quick",
        "2026-01-01T00:00:00Z",
        61,
        List.of(text),
        environment,
        sections,
        List.of(),
        List.of(),
        List.of(),
        List.of(),
        null);
  }

  @Test
  void markupInTheDataAddsNoMarkupToThePage() throws IOException {
    String page = HtmlReport.render(summary(AWKWARD));
    String harmless = HtmlReport.render(summary("plain"));
    assertThat(page.chars().filter(c -> c == '<').count())
        .isEqualTo(harmless.chars().filter(c -> c == '<').count());

    int start = page.indexOf(OPENING) + OPENING.length();
    JsonNode data =
        new ObjectMapper().readTree(page.substring(start, page.indexOf("</script>", start)));
    assertThat(data.at("/sections/0/title").asText()).isEqualTo(AWKWARD);
  }

  @Test
  void pageCarriesTheChartLibraryAndMayLoadNothing() throws IOException {
    String page = HtmlReport.render(summary("plain"));
    assertThat(page.contains(".echarts={}")).isTrue();
    assertThat(page.contains("default-src 'none'")).isTrue();
    assertThat(page.contains("<script src")).isFalse();
  }

  @Test
  void storedSummaryRedrawsTheSamePage(@TempDir Path folder) throws IOException {
    Summary summary = summary(AWKWARD);
    Path file = folder.resolve("summary.json");
    JsonFiles.write(file, summary);
    Summary stored = JsonFiles.read(file, Summary.class);
    assertThat(stored).isEqualTo(summary);
    assertThat(HtmlReport.render(stored).equals(HtmlReport.render(summary))).isTrue();
  }

  @Test
  void textOpensWithTheTargetsAndIgnoresTheLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      assertThat(TextReport.render(summary("speed")))
          .startsWith(
              """
              Targets
                target  figure  bound        result
                speed   2.5x    at least 3x  missed

              speed (ns)
                depth  speed        other
                8      2.5 (1.5-4)  -
                16     -            7
              """);
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void sectionStoredWithoutFindingsOrScalesIsStillRead(@TempDir Path folder) throws IOException {
    Section section = summary("plain").sections().getFirst();
    ObjectNode stored = new ObjectMapper().valueToTree(section);
    stored.remove("findings");
    ((ObjectNode) stored.at("/experiments/0")).remove(List.of("logX", "logY"));
    JsonFiles.write(folder.resolve("section.json"), stored);
    assertThat(JsonFiles.read(folder.resolve("section.json"), Section.class)).isEqualTo(section);
  }

  @Test
  void csvHasARowForEachPointAndReference() {
    assertThat(ResultsCsv.render(summary("=1+1")).lines().skip(1))
        .containsExactly(
            "'=1+1,'=1+1,'=1+1,8,depth,,,,time,ns,2.5,1.5,4,3",
            "'=1+1,'=1+1,other,16,depth,,,,time,ns,7,7,7,1",
            "'=1+1,'=1+1,'=1+1,reference,depth,,,,time,ns,2,2,2,1");
  }

  @Test
  void findingsNameTheMissedTargets() {
    assertThat(Findings.of(summary("speed")))
        .containsExactly("Targets met: 0 of 1. Missed: speed.");
  }

  @Test
  void comparisonGivesARatioOnlyWhenTheRangesAreApart() {
    assertThat(Findings.against(Spread.of(4, 5, 6), Spread.of(19, 20, 21), "ms"))
        .isEqualTo("5 ms against 20 ms (0.25x)");
    assertThat(Findings.against(Spread.of(4, 5, 19), Spread.of(19, 20, 21), "ms"))
        .isEqualTo("5 ms against 20 ms (no clear difference)");
    assertThat(Findings.against(Spread.of(40), Spread.of(19, 21), "ms"))
        .isEqualTo("40 ms against 20 ms (2x, unrepeated)");
    assertThat(Findings.against(Spread.of(4, 6), Spread.of(0, 0), "%")).isEqualTo("5% against 0%");
  }

  @Test
  void axisWithAZeroOnItStaysLinear() {
    Experiment chart =
        Experiment.curves("t", "x", "y", "ms").logX().logY().point("s", 0, Spread.of(1)).build("");
    assertThat(chart.logX()).isFalse();
    assertThat(chart.logY()).isTrue();
  }

  @Test
  void secondPointAtOnePlaceIsRefused() {
    Experiment.Builder chart = Experiment.bars("t", "x", "y", "ms").point("s", "a", Spread.of(1));
    assertThatThrownBy(() -> chart.point("s", "a", Spread.of(2)))
        .hasMessageContaining("two points");
  }
}
