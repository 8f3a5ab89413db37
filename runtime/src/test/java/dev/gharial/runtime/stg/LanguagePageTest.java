package dev.gharial.runtime.stg;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.StgProgram;
import dev.gharial.runtime.machine.Primitive;
import dev.gharial.runtime.machine.Primitives;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the page that defines the language true. */
class LanguagePageTest {
  private static final Path DOCS = Path.of("../docs");
  private static final Pattern EXAMPLE =
      Pattern.compile("(?s)```haskell\n(.*?)```\n\n```text\n(.*?)```");

  private static String page() throws IOException {
    return Files.readString(DOCS.resolve("language.md")).replace("\r\n", "\n");
  }

  /** The sections from the exceptions to the primitives. */
  private static String reference() throws IOException {
    String page = page();
    return page.substring(page.indexOf("## Errors"), page.indexOf("## Differences"));
  }

  /** The text of each file of one kind that those sections link to. */
  private static List<String> linked(String extension) throws IOException {
    List<String> texts = new ArrayList<>();
    for (String link : find("]\\(([^)]+\\." + extension + ")\\)", reference())) {
      texts.add(Files.readString(DOCS.resolve(link)).replace("\r\n", "\n"));
    }
    return texts;
  }

  /** The words of each piece of code in those sections, and in the linked classes' comments. */
  private static List<List<String>> entries() throws IOException {
    List<String> code = new ArrayList<>(find("`([^`\n]+)`", reference()));
    for (String source : linked("java")) {
      String comment = find("(?ms)^/\\*\\*(.*?)\\*/", source).getFirst();
      code.addAll(find("\\{@code ([^}]+)}", comment.replaceAll("\n \\* *", " ")));
    }
    return code.stream().map(each -> List.of(each.split(" "))).toList();
  }

  private static List<String> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(found -> found.group(1)).toList();
  }

  @Test
  void examplesPrintWhatThePageSays() throws IOException {
    List<MatchResult> examples = EXAMPLE.matcher(page()).results().toList();
    assertThat(examples).isNotEmpty().hasSize(page().split("```haskell", -1).length - 1);
    for (MatchResult example : examples) {
      StgProgram program = StgProgram.compile("example.stg", example.group(1));
      assertThat(Scripts.transcript(program, Scripts.CHECKED)).isEqualTo(example.group(2));
    }
  }

  @Test
  void pageLinksToThePreludeThatProgramsSee() throws IOException {
    assertThat(linked("stg")).containsExactly(Compiler.preludeSource().text);
  }

  @Test
  void everyNameThatThePreludeDoesNotDefineIsDocumented() throws IOException {
    Module prelude = Parser.parse(Compiler.preludeSource());
    List<String> listed = new ArrayList<>(entries().stream().map(List::getFirst).toList());
    prelude.bindings().forEach(each -> listed.add(each.name()));
    prelude.constructors().forEach(each -> listed.add(each.name()));
    assertThat(Scripts.standardNames()).filteredOn(name -> !listed.contains(name)).isEmpty();
  }

  @Test
  void everyListedPrimitiveExists() throws IOException {
    assertThat(entries().stream().map(List::getFirst).filter(name -> name.endsWith("#")))
        .isSubsetOf(Scripts.standardNames());
  }

  @Test
  void primitivesAreShownWithTheArgumentsThatTheyEvaluate() throws IOException {
    List<String> shown = entries().stream().map(LanguagePageTest::signature).toList();
    assertThat(Primitives.ALL)
        .filteredOn(each -> !shown.contains(each.name() + each.strictness()))
        .extracting(Primitive::name)
        .isEmpty();
  }

  private static String signature(List<String> call) {
    return call.stream()
        .skip(1)
        .map(argument -> argument.startsWith("!") ? "!" : ".")
        .collect(Collectors.joining("", call.getFirst(), ""));
  }
}
