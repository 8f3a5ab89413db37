package dev.gharial.lab.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code scripts/gharial} in a checkout of its own, on a JDK that prints its arguments. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  private static final String JAVA =
      """
      #!/usr/bin/env bash
      for argument; do
        if [[ $argument == -XX:AOTCacheOutput=* ]]; then
          [[ -z $CANNOT_TRAIN ]] || exit 1
          echo trained >"${argument#*=}"
        fi
        echo "$argument"
      done
      """;
  private static final String TRAINING = "gharial: making benchmarks/target/gharial.aot";

  private Path root;
  private Path jar;
  private Path cache;

  @BeforeEach
  void makeCheckout(@TempDir Path folder) throws IOException {
    root = Files.createDirectory(folder.resolve("a checkout")).toRealPath();
    Files.createDirectory(root.resolve("scripts"));
    for (String script : List.of("scripts/gharial", "scripts/find-jdk")) {
      Files.copy(Path.of("..", script), root.resolve(script), StandardCopyOption.COPY_ATTRIBUTES);
    }
    jar = write("benchmarks/target/gharial.jar", "");
    cache = jar.resolveSibling("gharial.aot");
    write("jdk/release", "JAVA_VERSION=\"25\"\n");
    for (String tool : List.of("java", "javac")) {
      assertThat(write("jdk/bin/" + tool, JAVA).toFile().setExecutable(true)).isTrue();
    }
  }

  @Test
  void firstRunMakesTheCacheAndLaterOnesUseIt() throws Exception {
    assertThat(launch(Map.of(), "run", "my program.stg"))
        .anyMatch(line -> line.startsWith(TRAINING))
        .contains("-XX:AOTCache=" + cache)
        .endsWith("-jar", jar.toString(), "run", "my program.stg");
    assertThat(launch(Map.of(), "run", "kv"))
        .noneMatch(line -> line.startsWith(TRAINING))
        .contains("-XX:AOTCache=" + cache);
    assertThat(jar.getParent().toFile().list())
        .containsExactlyInAnyOrder("gharial.jar", "gharial.aot");
  }

  @Test
  void cacheThatIsOlderThanTheJarIsMadeAgain() throws Exception {
    Files.setLastModifiedTime(Files.writeString(cache, "stale"), FileTime.fromMillis(2_000_000));
    Files.setLastModifiedTime(jar, FileTime.fromMillis(3_000_000));
    launch(Map.of(), "run", "kv");
    assertThat(cache).hasContent("trained");
  }

  @Test
  void runGoesAheadWithoutACacheThatCannotBeMadeAndDoesNotTryAgain() throws Exception {
    assertThat(launch(Map.of("CANNOT_TRAIN", "1"), "run", "kv"))
        .noneMatch(line -> line.startsWith("-XX:AOT"))
        .endsWith("run", "kv");
    assertThat(launch(Map.of(), "run", "kv"))
        .containsExactly("-XX:+UseSerialGC", "-jar", jar.toString(), "run", "kv");
  }

  @Test
  void optionsOfTheUsersReplaceTheCacheAndTheCollector() throws Exception {
    assertThat(launch(Map.of("GHARIAL_JAVA_OPTS", "-Xmx1g -XX:+UseZGC"), "run", "kv"))
        .containsExactly("-Xmx1g", "-XX:+UseZGC", "-jar", jar.toString(), "run", "kv");
  }

  /** The file is dated long ago, so that no comparison depends on the clock's resolution. */
  private Path write(String name, String text) throws IOException {
    Path file = root.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.setLastModifiedTime(Files.writeString(file, text), FileTime.fromMillis(1_000_000));
  }

  private List<String> launch(Map<String, String> variables, String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(root.resolve("scripts/gharial").toString()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().put("JAVA_HOME", root.resolve("jdk").toString());
    builder.environment().putAll(variables);
    Process process = builder.start();
    String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(printed).isZero();
    return printed.lines().toList();
  }
}
