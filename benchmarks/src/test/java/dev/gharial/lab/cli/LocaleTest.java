package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.report.HtmlReport;
import dev.gharial.lab.report.ResultsCsv;
import dev.gharial.lab.report.Summary;
import dev.gharial.lab.report.TextReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** German has a decimal comma, Turkish a dotless i, and Egyptian Arabic digits of its own. */
class LocaleTest {
  private final Locale original = Locale.getDefault();

  @AfterEach
  void restore() {
    Locale.setDefault(original);
  }

  @ParameterizedTest
  @ValueSource(strings = {"de-DE", "tr-TR", "ar-EG"})
  void reportsAndHelpAreTheSameEverywhere(String locale) throws IOException {
    Summary summary = JsonFiles.read(Path.of("../results/reference/summary.json"), Summary.class);
    Locale.setDefault(Locale.ROOT);
    List<String> expected = texts(summary);
    Locale.setDefault(Locale.forLanguageTag(locale));
    assertThat(texts(summary)).isEqualTo(expected);
  }

  private static List<String> texts(Summary summary) throws IOException {
    return List.of(
        TextReport.render(summary),
        ResultsCsv.render(summary),
        HtmlReport.render(summary),
        Invocation.of("bench --list --preset quick").assertSucceeded().out(),
        Invocation.of("+RTS -?").assertSucceeded().out());
  }

  @ParameterizedTest
  @ValueSource(strings = {"de-DE", "tr-TR", "ar-EG"})
  void runReadsAndWritesDecimalPoints(String locale, @TempDir Path temporary) throws IOException {
    Path folder = Files.createDirectory(temporary.resolve("with space"));
    Path json = folder.resolve("run.json");
    Path hlog = folder.resolve("run.hlog");
    Path statistics = folder.resolve("run.txt");
    Locale.setDefault(Locale.forLanguageTag(locale));

    Invocation run =
        Invocation.of(
                "run kv --size 1000 +RTS -A64k -F1.5 --bitmap=atomic --warm-up=off",
                "-s" + statistics,
                "-RTS",
                "--json",
                json,
                "--hlog",
                hlog)
            .assertSucceeded();

    assertThat(run.err()).containsPattern("^kv: [0-9]+\\.[0-9] ms");
    JsonNode result = JsonFiles.read(json, JsonNode.class);
    assertThat(result.get("wallMs").doubleValue()).isPositive();
    assertThat(result.toString()).contains("-F1.5", "--bitmap=atomic");
    assertThat(Files.readString(hlog)).containsPattern("(?m)^Tag=\\w+,[0-9]+\\.[0-9]{3},");
    assertThat(Files.readString(statistics)).containsPattern("Total +time +[0-9]+\\.[0-9]{3}s");
  }
}
