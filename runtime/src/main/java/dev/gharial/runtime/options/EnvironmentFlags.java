package dev.gharial.runtime.options;

import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The runtime flags in the environment variable {@code GHCRTS}. */
public final class EnvironmentFlags {
  private EnvironmentFlags() {}

  /** Splits the variable at white space, with no quoting. */
  public static List<String> in(Map<String, String> environment) {
    return Pattern.compile("\\S+")
        .matcher(environment.getOrDefault("GHCRTS", ""))
        .results()
        .map(MatchResult::group)
        .toList();
  }
}
