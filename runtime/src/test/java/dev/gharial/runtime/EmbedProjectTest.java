package dev.gharial.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Keeps {@code runtime/examples/embed}, which is outside the build, in step with it. */
class EmbedProjectTest {
  private static final Path ROOT = Path.of("..");

  @Test
  void sourceIsTheExampleOfTheManual() throws IOException {
    String type = "(?ms)^(public class Example .*?^})$";
    assertThat(find(type, "runtime/examples/embed/src/main/java/example/Example.java"))
        .isEqualTo(find(type, "docs/getting-started.md"));
  }

  @Test
  void dependsOnTheVersionThatIsBuilt() throws IOException {
    String version = "</artifactId>\\s*<version>(.*?)<";
    assertThat(find("gharial-runtime" + version, "runtime/examples/embed/pom.xml"))
        .isEqualTo(find("gharial" + version, "pom.xml"));
  }

  private static String find(String regex, String file) throws IOException {
    Matcher found = Pattern.compile(regex).matcher(Files.readString(ROOT.resolve(file)));
    assertThat(found.find()).as("%s has %s", file, regex).isTrue();
    return found.group(1);
  }
}
