package dev.gharial.fuzz;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Runs Jazzer on each chosen target, in a process and a folder of its own. The folder keeps the
 * corpus from run to run, the log, and the input of any finding.
 */
public final class Fuzzing {
  private static final List<Target> TARGETS =
      List.of(new FlagsTarget(), new ProgramTarget(), new RegionTarget());

  /** A process never frees a shape, so a long run is cut into rounds before they run out. */
  private static final int ROUND_SECONDS = 300;

  private static final int INPUT_SECONDS = 30;
  private static final int GRACE_SECONDS = 300;
  private static final int SHOWN_LINES = 60;
  private static final Pattern DONE = Pattern.compile("#(\\d+)\\s+DONE\\s+cov: (\\d+)");

  private final Target target;
  private final Path folder;

  private Fuzzing(Target target, Path folder) {
    this.target = target;
    this.folder = folder;
  }

  /** Takes the checkout, a folder to work in, the targets' names, and the seconds for each. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    List<String> known = TARGETS.stream().map(Target::name).toList();
    List<String> names = List.of(arguments[2].split(",", -1));
    if (!known.containsAll(names)) {
      refuse("-Dfuzz.targets takes some of " + String.join(",", known));
    }
    if (!arguments[3].matches("[1-9]\\d{0,7}")) {
      refuse("-Dfuzz.seconds takes a whole number from 1");
    }
    boolean clean = true;
    for (String name : names) {
      Fuzzing fuzzing = new Fuzzing(TARGETS.get(known.indexOf(name)), Path.of(arguments[1], name));
      fuzzing.prepare(Path.of(arguments[0]));
      clean &= fuzzing.run(Integer.parseInt(arguments[3]));
    }
    System.exit(clean ? 0 : 1);
  }

  private static void refuse(String message) {
    System.err.println("fuzz: " + message);
    System.exit(2);
  }

  private void prepare(Path checkout) throws IOException {
    Path corpus = Files.createDirectories(folder.resolve("corpus"));
    List<byte[]> seeds = target.seeds(checkout, folder);
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed-" + i), seeds.get(i));
    }
    HexFormat escapes = HexFormat.of().withPrefix("\\x");
    Files.write(
        folder.resolve("dictionary"),
        target.dictionary(checkout).stream()
            .map(word -> '"' + escapes.formatHex(word) + '"')
            .toList());
  }

  /** Returns whether inputs were tried, with coverage to guide them, and none was mishandled. */
  private boolean run(int seconds) throws IOException, InterruptedException {
    Path log = folder.resolve("log");
    long inputs = 0;
    int edges = 0;
    for (int left = seconds; left > 0; left -= ROUND_SECONDS) {
      boolean clean = round(Math.min(left, ROUND_SECONDS), log);
      String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
      Matcher done = DONE.matcher(output);
      if (!clean || !done.find() || output.contains("Failed to instrument")) {
        List<String> lines = output.lines().toList();
        lines.stream().skip(Math.max(lines.size() - SHOWN_LINES, 0)).forEach(System.err::println);
        System.err.println("fuzz: " + target.name() + " failed; see " + folder);
        return false;
      }
      inputs += Long.parseLong(done.group(1));
      edges = Integer.parseInt(done.group(2));
    }
    System.out.println(
        "fuzz: " + target.name() + ": " + inputs + " inputs, " + edges + " edges, no finding");
    return true;
  }

  private boolean round(int seconds, Path log) throws IOException, InterruptedException {
    String guides =
        target.packages().stream()
            .map(name -> "dev.gharial.runtime." + name + ".**")
            .collect(Collectors.joining(":"));
    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-ea",
                "-Xmx1g",
                "-XX:+UseSerialGC",
                "-XX:-OmitStackTraceInFastThrow",
                "-XX:+EnableDynamicAgentLoading",
                "--enable-native-access=ALL-UNNAMED",
                "--sun-misc-unsafe-memory-access=allow",
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + target.getClass().getName(),
                "--instrumentation_includes=" + guides,
                "--custom_hook_includes=" + guides,
                "-dict=dictionary",
                "-max_len=" + target.mostBytes(),
                "-max_total_time=" + seconds,
                "-timeout=" + INPUT_SECONDS,
                "corpus")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      return jazzer.waitFor(seconds + GRACE_SECONDS, TimeUnit.SECONDS) && jazzer.exitValue() == 0;
    } finally {
      jazzer.destroyForcibly();
    }
  }
}
