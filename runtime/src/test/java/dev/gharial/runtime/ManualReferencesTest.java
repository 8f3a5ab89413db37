package dev.gharial.runtime;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the README and the manual point to exists. */
class ManualReferencesTest {
  private static final Path ROOT = Path.of("..");

  /** A class, perhaps with a member. Names in capitals alone are constants. */
  private static final String CLASS = "`([A-Z][a-z]\\w*(?:\\.\\w+)?)`";

  /** Haskell's types, and the JDK's. */
  private static final List<String> FOREIGN = List.of("ForeignPtr", "MemorySegment");

  static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(ROOT.resolve("README.md")), files.sorted())
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyRelativeLinkLeadsToItsFileAndHeading(Path page) {
    for (String link : find("]\\((?!https?:)([^)]+)\\)", page)) {
      String[] parts = link.split("#", 2);
      Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
      assertThat(target).exists();
      if (parts.length == 2) {
        assertThat(anchors(target)).as(link).contains(parts[1]);
      }
    }
  }

  @Test
  void readmeListsEveryPage() throws IOException {
    assertThat(find("]\\(docs/([^)#]+)\\)", ROOT.resolve("README.md")))
        .containsAll(pages().stream().skip(1).map(page -> page.getFileName().toString()).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"architecture.md", "design.md", "extending.md"})
  void everyClassAndMemberThatIsNamedExists(String page) throws IOException {
    Map<String, List<Path>> sources = sourcesByName();
    List<String> names = find(CLASS, ROOT.resolve("docs").resolve(page));
    assertThat(names).isNotEmpty();
    assertThat(names)
        .filteredOn(name -> !FOREIGN.contains(name) && !exists(name, sources))
        .isEmpty();
  }

  private static boolean exists(String name, Map<String, List<Path>> sources) {
    String[] parts = name.split("\\.", 2);
    return sources.getOrDefault(parts[0] + ".java", List.of()).stream()
        .anyMatch(file -> parts.length == 1 || find("(\\w+)", file).contains(parts[1]));
  }

  private static Map<String, List<Path>> sourcesByName() throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String module : List.of("kernels", "runtime", "benchmarks")) {
      try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src"))) {
        files.forEach(sources::add);
      }
    }
    return sources.stream().collect(groupingBy(file -> file.getFileName().toString()));
  }

  /** The anchors that GitHub gives a page's headings. */
  private static List<String> anchors(Path page) {
    return find("(?m)^#+ (.*)$", page).stream()
        .map(title -> title.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  private static List<String> find(String regex, Path file) {
    try {
      return Pattern.compile(regex)
          .matcher(Files.readString(file))
          .results()
          .map(found -> found.group(1))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
