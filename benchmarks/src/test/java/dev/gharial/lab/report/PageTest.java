package dev.gharial.lab.report;

import static dev.gharial.lab.report.Summaries.AWKWARD;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page as Chromium draws it. */
class PageTest {
  /** Opens the page in a frame of each size, and logs what is to be seen there. */
  private static final String LAYOUT =
      """
      <body><script>
      const page = new TextDecoder().decode(Uint8Array.from(atob('PAGE'), c => c.charCodeAt(0)));
      for (const [width, height] of [[1440, 900], [1280, 800], [390, 844]]) {
        const frame = Object.assign(document.createElement('iframe'), {width, height, srcdoc: page});
        frame.onload = () => {
          const boxes = selector => [...frame.contentDocument.querySelectorAll(selector)]
            .map(node => node.getBoundingClientRect());
          const seen = selector => boxes(selector).filter(box => box.bottom <= height).length;
          const pictures = boxes('.answers svg').filter(box => box.height >= 160 && box.right <= width);
          const across = new Set(boxes('.answers figure').map(box => box.left)).size;
          console.log(`${width}: ${pictures.length} pictures, ${across} across, ${seen('.alerts details')} alerts`
            + (across > 1 ? `, ${seen('.answers figure')} answers in view` : ''));
        };
        document.body.append(frame);
      }
      </script>
      """;

  private static final String POINT_AT_A_BAR =
      """
      <script>
      echarts.getInstanceByDom(document.querySelector('.chart'))
        .dispatchAction({type: 'showTip', seriesIndex: 0, dataIndex: 0});
      </script>
      """;

  @TempDir private Path scratch;

  @Test
  void fourAnswersAndTheAlertsFitOnTheFirstScreen() throws Exception {
    byte[] page = HtmlReport.render(Summaries.answered("mark")).getBytes(StandardCharsets.UTF_8);
    String frames = LAYOUT.replace("PAGE", Base64.getEncoder().encodeToString(page));
    assertThat(Chromium.open(frames, scratch).console())
        .map(line -> matches("\"(.*?)\"", line).getFirst())
        .containsExactlyInAnyOrder(
            "1440: 4 pictures, 2 across, 3 alerts, 4 answers in view",
            "1280: 4 pictures, 2 across, 3 alerts, 4 answers in view",
            "390: 4 pictures, 1 across, 3 alerts");
  }

  @Test
  void detailIsFoldedAndUsersTextStaysText() throws Exception {
    Summary summary = Summaries.answered(AWKWARD);
    String main = draw(summary, POINT_AT_A_BAR);

    String escaped = AWKWARD.replace("<", "&lt;").replace(">", "&gt;");
    assertThat(matches("<h2>(.*?)</h2>", main))
        .startsWith(escaped + "?")
        .endsWith(escaped, "Environment", "Targets");
    assertThat(main.replaceAll("aria-label=\"[^\"]*\"", ""))
        .doesNotContain("<img", "<script", "<!--", " open=", "NaN")
        .contains("madvise", "0.75 cores", "1 missed, 1 not resolved", "1.25\u20132");
    assertThat(matches("class=\"caption\">(.*?)<", main))
        .startsWith(
            "Whiskers are 95% intervals.",
            "Whiskers are 95% intervals.", "Medians; whiskers are ranges.");
    assertThat(matches("class=\"tip\">(.*?)<", main))
        .containsExactly(escaped + ", " + escaped + " 0: 1.5 (1.25\u20132) x, 95% interval, n = 5");
    List<String> drawings = matches("(<svg.*?</svg>)", main);
    assertThat(drawings).hasSize(4);
    assertThat(matches("<path[^>]* fill=\"(#\\w{6})\"", drawings.getLast()).stream().distinct())
        .as("the collectors' colours")
        .hasSize(9);
    String link = matches("href=\"data:text/csv;charset=utf-8,(.*?)\"", main).getFirst();
    assertThat(URLDecoder.decode(link, StandardCharsets.UTF_8))
        .isEqualTo(ResultsCsv.render(summary));
  }

  @Test
  void sectionIsDrawnWhenItIsOpened() throws Exception {
    Summary summary = Summaries.withAnswers("a", List.of(new Answer("Why?", "No compiler.", null)));
    String main = draw(summary, "<script>document.querySelector('.part').open = true</script>");
    assertThat(main).contains("<h2>Why?</h2><p>No compiler.</p></figure>");
    assertThat(matches("(<svg.*?</svg>)", main)).singleElement().asString().contains("time (ns)");
  }

  @Test
  void summaryWithoutAnswersOpensItsSections() throws Exception {
    String main = draw(Summaries.plain("speed"), "");
    assertThat(matches("open=\"\"><summary><h2>(.*?)<", main))
        .containsExactly("speed", "Environment");
    assertThat(matches("(<svg.*?</svg>)", main)).singleElement().asString().contains("time (ns)");
  }

  private String draw(Summary summary, String script) throws Exception {
    Chromium.Page page = Chromium.open(HtmlReport.render(summary) + script, scratch);
    assertThat(page.console()).isEmpty();
    return matches("<main.*?>(.*?)</main>", page.dom()).getFirst();
  }

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex, Pattern.DOTALL)
        .matcher(text)
        .results()
        .map(found -> found.group(1))
        .toList();
  }
}
