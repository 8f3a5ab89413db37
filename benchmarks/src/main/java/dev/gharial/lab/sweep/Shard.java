package dev.gharial.lab.sweep;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One of the parts that a sweep is split into, counted from 1. */
public record Shard(int index, int count) {
  static final Shard WHOLE = new Shard(1, 1);

  private static final Pattern SYNTAX = Pattern.compile("([0-9]{1,9})/([0-9]{1,9})");

  /** Reads {@code i/n}. */
  public static Shard parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (parts.matches()) {
      Shard shard = new Shard(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
      if (shard.index >= 1 && shard.index <= shard.count) {
        return shard;
      }
    }
    throw new IllegalArgumentException(
        "--shard takes i/n with i from 1 to n, such as 2/4, not '" + text + "'");
  }
}
