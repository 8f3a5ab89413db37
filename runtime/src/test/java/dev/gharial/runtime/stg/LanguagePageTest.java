package dev.gharial.runtime.stg;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gharial.runtime.StgProgram;
import dev.gharial.runtime.machine.Primitive;
import dev.gharial.runtime.machine.Primitives;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Keeps the page that defines the language true. */
class LanguagePageTest {
  private static final Pattern EXAMPLE =
      Pattern.compile("(?s)```haskell\n(.*?)```\n\n```text\n(.*?)```");

  private static String page() throws IOException {
    return Files.readString(Path.of("../docs/language.md")).replace("\r\n", "\n");
  }

  /** The words of each piece of code in the tables, from the exceptions to the prelude. */
  private static List<List<String>> entries() throws IOException {
    String page = page();
    return page.substring(page.indexOf("## Errors"), page.indexOf("## Differences"))
        .lines()
        .filter(line -> line.startsWith("|"))
        .flatMap(line -> Pattern.compile("`([^`]+)`").matcher(line).results())
        .map(code -> List.of(code.group(1).replace("\\|", "|").split(" ")))
        .toList();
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
  void everyPrimitiveAndPreludeNameIsListed() throws IOException {
    List<String> listed = entries().stream().map(List::getFirst).toList();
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
