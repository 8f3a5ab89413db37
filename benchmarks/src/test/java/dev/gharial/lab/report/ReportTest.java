package dev.gharial.lab.report;

import static dev.gharial.lab.report.Summaries.AWKWARD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.results.Spread;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String OPENING = "<script id=\"summary\" type=\"application/json\">";

  @Test
  void markupInTheDataAddsNoMarkupToThePage() throws IOException {
    String page = HtmlReport.render(Summaries.answered(AWKWARD));
    String harmless = HtmlReport.render(Summaries.answered("plain"));
    assertThat(page.chars().filter(c -> c == '<').count())
        .isEqualTo(harmless.chars().filter(c -> c == '<').count());

    int start = page.indexOf(OPENING) + OPENING.length();
    JsonNode data =
        new ObjectMapper().readTree(page.substring(start, page.indexOf("</script>", start)));
    assertThat(data.at("/sections/0/title").asText()).isEqualTo(AWKWARD);
    assertThat(data.fieldNames()).toIterable().doesNotContain("runs", "measurements");
  }

  @Test
  void pageCarriesTheChartLibraryAndMayLoadNothing() throws IOException {
    String page = HtmlReport.render(Summaries.plain("plain"));
    assertThat(page.contains(".echarts={}")).isTrue();
    assertThat(page.contains("default-src 'none'")).isTrue();
    assertThat(page.contains("<script src")).isFalse();
  }

  @Test
  void storedSummaryRedrawsTheSamePage(@TempDir Path folder) throws IOException {
    Summary summary = Summaries.answered(AWKWARD);
    Path file = folder.resolve("summary.json");
    JsonFiles.write(file, summary);
    Summary stored = JsonFiles.read(file, Summary.class);
    assertThat(stored).isEqualTo(summary);
    assertThat(HtmlReport.render(stored).equals(HtmlReport.render(summary))).isTrue();
  }

  @Test
  void textWithoutAnswersHasTablesAndThenTargetsInAnyLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      assertThat(TextReport.render(Summaries.plain("speed")))
          .startsWith(
              """
              speed (ns)
                depth  speed        other
                8      2.5 (1.5-4)  -
                16     -            7

              Targets
                target  figure  95% interval  bound         result
                speed   2.5x    2.4-2.6       at least 3x   missed
                close   1.5x    1.25-2        at most 1.6x  not resolved
              """);
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void sectionStoredWithoutFindingsOrScalesIsStillRead(@TempDir Path folder) throws IOException {
    Section section = Summaries.plain("plain").sections().getFirst();
    ObjectNode stored = new ObjectMapper().valueToTree(section);
    stored.remove("findings");
    ((ObjectNode) stored.at("/experiments/0")).remove(List.of("logX", "logY"));
    JsonFiles.write(folder.resolve("section.json"), stored);
    assertThat(JsonFiles.read(folder.resolve("section.json"), Section.class)).isEqualTo(section);
  }

  @Test
  void csvHasARowForEachPointAndReference() {
    assertThat(ResultsCsv.render(Summaries.plain("=1+1")).lines().skip(1))
        .containsExactly(
            "'=1+1,'=1+1,'=1+1,8,depth,,,,time,ns,2.5,1.5,4,3,range",
            "'=1+1,'=1+1,other,16,depth,,,,time,ns,7,7,7,1,",
            "'=1+1,'=1+1,'=1+1,reference,depth,,,,time,ns,2,2,2,1,");
  }

  @Test
  void csvHoldsTheAnswersAndSaysWhichWhiskersAreIntervals() {
    assertThat(ResultsCsv.render(Summaries.answered("text")).lines())
        .startsWith(
            "section,chart,series,label,x_axis,x,x_min,x_max,quantity,unit,median,min,max,count,whiskers",
            "text?,text,text,text 0,kernel,,,,time,x,1.5,1.25,2,5,95% interval");
  }

  @Test
  void textWithAnswersIsTheirWrappedSentencesAndTheNotes() {
    Summary summary = Summaries.answered("speed");
    String text = TextReport.render(summary);
    assertThat(text.lines()).allMatch(line -> line.length() <= 100);
    assertThat(List.of(text.split("\n\n")))
        .map(paragraph -> paragraph.strip().replace('\n', ' '))
        .containsExactlyElementsOf(
            Stream.concat(
                    summary.answers().stream().map(Answer::sentence), summary.notes().stream())
                .toList());
    assertThat(TextReport.details(summary))
        .contains("speed (ns)", "close   1.5x    1.25-2        at most 1.6x  not resolved");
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
