package dev.gharial.lab.suite.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AotCacheTest {
  private final AotCache cache = new AotCache();
  private Path folder;
  private Workspace workspace;

  /** Stands in for the command line, which would take seconds to train. */
  static final class Echo {
    public static void main(String[] arguments) {
      System.out.print(arguments[0]);
    }
  }

  @BeforeEach
  void makeWorkspace(@TempDir Path temporary) throws IOException {
    folder = Files.createDirectory(temporary.resolve("with space"));
    workspace = new Workspace(Echo.class.getName(), folder, folder, Duration.ofMinutes(1));
  }

  @Test
  void jarStartsFromACacheThatIsMadeOnce() throws Exception {
    Workspace fromJar = workspace.withClassPath(echoJar());
    List<String> command = cache.command(fromJar, List.of("hello"));
    assertThat(command).contains("-XX:AOTCache=" + folder.resolve("gharial.aot"));

    // In this mode the JVM fails if it cannot use the cache.
    List<String> insisting = new ArrayList<>(command);
    insisting.add(1, "-XX:AOTMode=on");
    assertThat(fromJar.printedBy(insisting)).isEqualTo("hello");

    Files.delete(folder.resolve("gharial.aot"));
    assertThat(cache.command(fromJar, List.of("hello"))).isEqualTo(command);
    assertThat(folder.resolve("gharial.aot")).doesNotExist();
  }

  @Test
  void classesInFoldersGetNoCache() throws Exception {
    assertThat(cache.command(workspace, List.of("hello")))
        .isEqualTo(workspace.gharialCommand(List.of("hello")));
  }

  private Path echoJar() throws IOException {
    Path jar = folder.resolve("echo.jar");
    String entry = Echo.class.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
        InputStream in = Echo.class.getResourceAsStream("/" + entry)) {
      out.putNextEntry(new JarEntry(entry));
      in.transferTo(out);
    }
    return jar;
  }
}
