package dev.gharial.lab.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Renders a summary as one page that works offline.
 *
 * <p>Text stays text: the summary enters the page only as JSON without a single {@code <}, and
 * {@code report.js} hands strings to the document only as text nodes.
 */
public final class HtmlReport {
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private HtmlReport() {}

  /** Returns the whole page. */
  public static String render(Summary summary) throws IOException {
    ObjectNode drawn = MAPPER.valueToTree(summary);
    drawn.remove(List.of("runs", "files", "measurements"));
    return page("report.js", drawn.put("csv", ResultsCsv.render(summary)));
  }

  /** Returns a page that turns each chart into the text of an SVG file: see {@code pictures.js}. */
  public static String pictures(Map<String, Experiment> charts) throws IOException {
    return page("pictures.js", charts);
  }

  private static String page(String script, Object data) throws IOException {
    Map<String, String> parts =
        Map.of(
            "style", resource("report.css"),
            "echarts", resource(ECHARTS),
            "charts", resource("charts.js"),
            "report", resource(script),
            "summary", MAPPER.writeValueAsString(data).replace("<", "\\u003c"));
    // One pass, so that a slot's name inside the summary is not taken for a slot.
    return SLOT.matcher(resource("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(parts.get(slot.group(1))));
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = HtmlReport.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException(name + " is not on the class path: rebuild the jar");
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
