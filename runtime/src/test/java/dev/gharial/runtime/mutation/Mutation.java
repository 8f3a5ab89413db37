package dev.gharial.runtime.mutation;

import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A patch to one source file that takes a barrier or a correction away.
 *
 * @param file as {@code runtime/mutator/WriteBarrier}
 * @param tests those that should catch it, as {@code Class#method}; none if it is redundant
 * @param redundancy why no program can tell that it is gone; empty if one can
 */
record Mutation(
    String name,
    String removes,
    String file,
    List<String> tests,
    String redundancy,
    List<Hunk> hunks) {

  /** So that new text can store with no barrier in any file. */
  private static final String IMPORTS =
      " import dev.gharial.kernels.layout.*; import dev.gharial.kernels.memory.*;";

  /** A piece of text, and what takes its place. */
  record Hunk(String before, String after) {
    /** Finds the one occurrence. White space is free, so that the formatter may break lines. */
    MatchResult locate(String source) {
      String pattern =
          Arrays.stream(before.strip().split("\\s+|(?<=[(])|(?=[.])"))
              .map(Pattern::quote)
              .collect(Collectors.joining("\\s*"));
      List<MatchResult> found = Pattern.compile(pattern).matcher(source).results().toList();
      if (found.size() != 1) {
        throw new IllegalArgumentException(
            "'" + before.strip().replaceAll("\\s+", " ") + "' occurs " + found.size() + " times");
      }
      return found.getFirst();
    }
  }

  boolean isRedundant() {
    return !redundancy.isEmpty();
  }

  /** Returns the patched source, or throws if an old text does not occur exactly once. */
  String apply(String source) {
    String text = source;
    for (Hunk hunk : hunks) {
      MatchResult place = hunk.locate(text);
      text = text.substring(0, place.start()) + hunk.after() + text.substring(place.end());
    }
    return text.replaceFirst("(?m)^package [\\w.]+;", "$0" + IMPORTS);
  }
}
