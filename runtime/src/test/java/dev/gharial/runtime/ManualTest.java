package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the README and the manual true. */
class ManualTest {
  private static final Path ROOT = Path.of("..");

  /** A whole Java program, followed by what it prints. */
  private static final Pattern EXAMPLE =
      Pattern.compile("```java\n(import [^`]*?public class (\\w+)[^`]*)```\n\n```text\n([^`]*)```");

  record Example(String source, String name, String output) {}

  static List<Named<Example>> examples() throws IOException {
    List<Named<Example>> examples = new ArrayList<>();
    try (Stream<Path> pages = Files.list(ROOT.resolve("docs"))) {
      for (Path page :
          Stream.concat(Stream.of(ROOT.resolve("README.md")), pages.sorted()).toList()) {
        Matcher found =
            EXAMPLE.matcher(page.toString().endsWith(".md") ? Files.readString(page) : "");
        while (found.find()) {
          Example example = new Example(found.group(1), found.group(2), found.group(3));
          examples.add(Named.of(page.getFileName() + " " + example.name(), example));
        }
      }
    }
    return examples;
  }

  @Test
  void gettingStartedHasAnExample() throws IOException {
    assertThat(examples()).extracting(Named::getName).contains("getting-started.md Example");
  }

  @ParameterizedTest
  @MethodSource("examples")
  void examplePrintsWhatThePageSays(Example example, @TempDir Path folder) throws Exception {
    Path source = Files.writeString(folder.resolve(example.name() + ".java"), example.source());
    String classPath = System.getProperty("java.class.path");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
        .isZero();
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.out;
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
      loader
          .loadClass(example.name())
          .getMethod("main", String[].class)
          .invoke(null, (Object) new String[0]);
    } finally {
      System.setOut(original);
    }
    assertThat(printed.toString(StandardCharsets.UTF_8))
        .isEqualToNormalizingNewlines(example.output());
  }

  @Test
  void flagPageListsWhatTheCodeAccepts() throws IOException {
    // The page shows the defaults of the platform that has the prefetch instruction.
    String help =
        HeapOptions.help()
            .replace("(default batch)", "(default fifo)")
            .replace("batch (default 64)", "batch (default 32)");
    // A new variant of a kernel need not be on the page to be tried.
    UnaryOperator<String> anyVariants =
        text -> text.replaceAll("(--(\\w+-loop|sweep)=)[\\w|-]+ +", "$1 ");
    assertThat(anyVariants.apply(Files.readString(ROOT.resolve("docs/flags.md"))))
        .contains("```\n" + anyVariants.apply(help) + "```");
  }
}
