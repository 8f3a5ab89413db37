package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gharial.lab.io.JsonFiles;
import dev.gharial.lab.manual.Manual;
import dev.gharial.lab.process.FileTrees;
import dev.gharial.lab.studies.ManualFigures;
import dev.gharial.testing.Installed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

class FiguresCommandTest {
  private static final Path CHECKOUT = Path.of("..");
  private static final Path REFERENCE = CHECKOUT.resolve("results/reference");
  private static final String STALE = "run scripts/gharial figures results/reference";
  private static final String REGION = "<!-- figures: run -->\nold\n<!-- /figures -->\n";

  @TempDir Path root;
  @TempDir Path changed;

  @BeforeEach
  void writePages() throws IOException {
    Files.createDirectory(root.resolve("docs"));
    for (String page : Manual.PAGES) {
      Files.writeString(root.resolve(page), "before\n" + REGION + "after\n");
    }
  }

  private static Map<String, String> contents(Path folder) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    for (String file : FileTrees.files(folder)) {
      contents.put(file, Files.readString(folder.resolve(file)));
    }
    return contents;
  }

  private Path change(Consumer<ObjectNode> edit) {
    ObjectNode summary = JsonFiles.read(REFERENCE.resolve("summary.json"), ObjectNode.class);
    edit.accept(summary);
    JsonFiles.write(changed.resolve("summary.json"), summary);
    return changed;
  }

  private Path without(Predicate<JsonNode> run) {
    return change(summary -> summary.withArrayProperty("runs").removeIf(run));
  }

  private void assertRefused(int status, String cause, Object... arguments) throws IOException {
    Map<String, String> before = contents(root);
    Object[] all = new Object[arguments.length + 1];
    all[0] = root;
    System.arraycopy(arguments, 0, all, 1, arguments.length);
    Invocation.of("figures --root", all).assertFailed(status, cause);
    assertThat(contents(root)).isEqualTo(before);
  }

  @Test
  void committedPagesAreWhatTheReferenceRunGives() throws IOException {
    ManualFigures figures = ManualFigures.read(REFERENCE);
    Map<Path, String> pages = new Manual(CHECKOUT).pages(figures.regions());
    for (Map.Entry<Path, String> page : pages.entrySet()) {
      assertThat(Files.readString(page.getKey())).as(STALE).isEqualTo(page.getValue());
    }
    String all = String.join("", pages.values());
    figures.regions().keySet().forEach(name -> assertThat(all).contains("figures: " + name + " "));
    figures.charts().keySet().forEach(name -> assertThat(all).contains("/" + name + ".svg)"));
  }

  @Test
  void committedPicturesAreWhatTheReferenceRunGives() throws IOException {
    Installed.assumeChromium();
    Invocation.of("figures --root", root, REFERENCE).assertSucceeded();
    assertThat(contents(CHECKOUT.resolve(Manual.PICTURES)))
        .as(STALE)
        .isEqualTo(contents(root.resolve(Manual.PICTURES)));
    assertThat(Files.readString(root.resolve("README.md")))
        .startsWith("before\n<!-- figures: run -->\n\nThe run ")
        .endsWith("\n\n<!-- /figures -->\nafter\n")
        .doesNotContain("old\n");
  }

  @Test
  void referenceRunTakesAtMostThreeMegabytes() throws IOException {
    long bytes = 0;
    for (String file : FileTrees.files(REFERENCE)) {
      bytes += Files.size(REFERENCE.resolve(file));
    }
    assertThat(bytes).isBetween(1L, 3_000_000L);
  }

  @Test
  void textOfAResultFolderStaysText() throws Exception {
    Installed.assumeChromium();
    String text = "</text></script><b>&amp; *x* [a](//b) www.c | `d`\1\n<!-- /figures -->";
    change(
        summary -> {
          summary.withObjectProperty("environment").put("processor", text);
          summary.findParents("runtime").forEach(run -> ((ObjectNode) run).put("runtime", text));
        });
    Invocation.of("figures --root", root, changed).assertSucceeded();
    Map<String, String> first = contents(root);

    assertThat(first.get("README.md"))
        .contains(
            "&lt;/text\\>&lt;/script\\>&lt;b\\>\\&amp; \\*x\\* \\[a\\](//b) www\\.c \\| \\`d\\`"
                + " &lt;!-- /figures --\\>");
    Document race =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(root.resolve("docs/figures/race.svg").toFile());
    assertThat(race.getDocumentElement().getTextContent()).contains("</text></script><b>&amp;");
    assertThat(race.getElementsByTagName("b").getLength()).isZero();

    Invocation.of("figures --root", root, changed).assertSucceeded();
    assertThat(contents(root)).isEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<!-- figures: rum -->;<!-- /figures -->|line 1: unknown region rum; choose from bitmaps,",
        "text;<!-- figures: run -->;text|line 2: the region is not closed",
        "<!-- figures: run -->;<!-- figures: race -->;<!-- /figures -->|line 1: the region is not",
        "text;<!-- /figures -->|line 2: this marker neither",
        "<!--figure: run-->|line 1: this marker neither"
      })
  void badMarkerOnTheLastPageChangesNoFile(String lines, String fault) throws IOException {
    Files.writeString(root.resolve(Manual.PAGES.getLast()), lines.replace(';', '\n'));
    assertRefused(2, "results.md, " + fault, REFERENCE);
  }

  @Test
  void folderWithoutTheNeededStepsChangesNoFile() throws IOException {
    assertRefused(2, "summary.json: no such file", changed);
    assertRefused(2, "lacks the step peers/kernel/", "src/test/resources/released/suite");
    assertRefused(
        2,
        "lacks the step peers/kv/ghc-nonmoving;",
        without(run -> run.path("step").asText().equals("peers/kv/ghc-nonmoving")));
    assertRefused(2, "(round 2)", without(run -> run.path("round").asInt() > 1));
  }

  @Test
  void failedOrDamagedRunChangesNoFile() throws IOException {
    assertRefused(2, "failed", change(summary -> summary.withArrayProperty("failures").add("x")));
    assertRefused(2, "damaged", change(summary -> summary.remove("measurements")));
  }

  @Test
  void missingPageChangesNoFile() throws IOException {
    Files.delete(root.resolve(Manual.PAGES.getLast()));
    assertRefused(2, "results.md: no such file", REFERENCE);
  }

  @Test
  void browserThatDrawsNothingChangesNoFile() throws IOException {
    assertRefused(1, "install Chromium", REFERENCE, "--browser", changed.resolve("absent"));
    assertRefused(1, "exit status 1", REFERENCE, "--browser", "false");
    assertRefused(1, "did not draw", REFERENCE, "--browser", "true");
  }

  @Test
  void pictureThatCannotBeWrittenChangesNoFile() throws IOException {
    Installed.assumeChromium();
    Files.createDirectories(root.resolve("docs/figures/race.svg"));
    assertRefused(2, "race.svg: it is a folder", REFERENCE);
  }
}
