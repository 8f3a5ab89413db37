package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Whatever is exported stays compatible, so {@code api.txt} lists it, and only gains lines. */
class ExportedApiTest {
  private static final String PACKAGE = "dev.gharial.runtime";
  private static final Path SOURCES = Path.of("src/main/java");
  private static final Path LISTING = Path.of("api.txt");

  @Test
  void everyListedSignatureIsStillExported() throws Exception {
    assertThat(missing(Files.readAllLines(LISTING), signatures()))
        .as("signatures that embedders rely on, and that have gone or changed")
        .isEmpty();
  }

  @Test
  void everyExportedSignatureIsListed() throws Exception {
    assertThat(String.join("\n", missing(signatures(), Files.readAllLines(LISTING))))
        .as("new signatures: hide them, or add them to runtime/api.txt and keep them for good")
        .isEmpty();
  }

  @Test
  void noSignatureMentionsAHiddenPackage() throws Exception {
    assertThat(signatures()).noneMatch(signature -> signature.matches(".*\\bkernels\\..*"));
    assertThat(signatures()).noneMatch(signature -> signature.contains(PACKAGE));
  }

  @Test
  void moduleExportsThatPackageAlone() throws IOException {
    assertThat(Files.readAllLines(SOURCES.resolve("module-info.java")))
        .filteredOn(line -> line.matches("\\s*(exports|opens|open) .*"))
        .containsExactly("  exports " + PACKAGE + ";");
  }

  private static List<String> missing(List<String> wanted, List<String> present) {
    return wanted.stream().filter(line -> !present.contains(line)).toList();
  }

  private static List<String> signatures() throws IOException, ReflectiveOperationException {
    List<String> signatures = new ArrayList<>();
    try (Stream<Path> files = Files.list(SOURCES.resolve(PACKAGE.replace('.', '/')))) {
      for (String file : files.map(path -> path.getFileName().toString()).sorted().toList()) {
        if (file.matches("\\w+\\.java")) {
          describe(Class.forName(PACKAGE + "." + file.replace(".java", "")), signatures);
        }
      }
    }
    return signatures.stream()
        .map(line -> line.replaceAll("(dev\\.gharial\\.runtime|java\\.lang)\\.(?=[A-Z])", ""))
        .toList();
  }

  private static void describe(Class<?> type, List<String> lines) throws IllegalAccessException {
    if (!isVisible(type.getModifiers())) {
      return;
    }
    lines.add(
        Stream.concat(
                Stream.of(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
            .filter(Objects::nonNull)
            .map(Type::getTypeName)
            .collect(Collectors.joining(", ", type.toGenericString() + " is a ", ""))
            .replaceFirst(" is a $", ""));
    List<String> members = new ArrayList<>();
    for (Field field : type.getDeclaredFields()) {
      if (isVisible(field.getModifiers())) {
        // Callers have a constant's value compiled in.
        boolean constant = Modifier.isStatic(field.getModifiers()) && field.getType().isPrimitive();
        members.add(field.toGenericString() + (constant ? " = " + field.get(null) : ""));
      }
    }
    Stream.<Executable>concat(
            Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .forEach(member -> members.add(member.toGenericString()));
    members.stream().sorted().forEach(member -> lines.add("  " + member));
    for (Class<?> nested : type.getDeclaredClasses()) {
      describe(nested, lines);
    }
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
