package dev.gharial.lab.process;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes this machine's folders out of text that is going into a result file. */
public final class MachinePaths {
  /** A path starts a word, or follows a short flag, as in {@code -olFILE}. */
  private static final String PATH_START = "(?:(?<![\\w.])|(?<=(?<![\\w./])-[A-Za-z]{1,2}))";

  private final Map<String, String> names = new HashMap<>();

  public MachinePaths(Path scratch, Path results) {
    add(Path.of(System.getProperty("java.io.tmpdir")), "$TMPDIR");
    add(Path.of(System.getProperty("user.home")), "$HOME");
    add(Path.of(""), "$PWD");
    add(Path.of(System.getProperty("java.home")), "$JAVA_HOME");
    add(scratch, "$SCRATCH");
    add(results, "$OUT");
  }

  private void add(Path folder, String name) {
    Path absolute = folder.toAbsolutePath();
    if (absolute.getNameCount() > 0) {
      names.put(absolute.toString(), name);
    }
  }

  /** Replaces each folder, where it starts a path, by a name such as {@code $JAVA_HOME}. */
  public String hide(String text) {
    String hidden = text;
    Comparator<String> longestFirst = Comparator.comparingInt(String::length).reversed();
    for (String folder : names.keySet().stream().sorted(longestFirst).toList()) {
      hidden =
          hidden.replaceAll(
              PATH_START + Pattern.quote(folder) + "(?![\\w-])",
              Matcher.quoteReplacement(names.get(folder)));
    }
    return hidden;
  }
}
