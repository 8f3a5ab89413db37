package dev.gharial.runtime;

import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.Settings;
import java.util.List;

/** A heap's runtime flags, parsed and checked. They are GHC's wherever GHC has one. */
public final class HeapOptions {
  final Settings settings;

  private HeapOptions(Settings settings) {
    this.settings = settings;
  }

  /**
   * Parses flags such as {@code "-A4m"} and {@code "--copying-gc"}, one to a string. A later flag
   * overrides an earlier one.
   *
   * @throws IllegalArgumentException if a flag is unknown or malformed, or the flags conflict
   */
  public static HeapOptions parse(String... flags) {
    return parse(List.of(flags));
  }

  /** As {@link #parse(String...)}. */
  public static HeapOptions parse(List<String> flags) {
    return new HeapOptions(Settings.parse(flags));
  }

  /** Describes every flag, one to a line. */
  public static String help() {
    return Flags.help();
  }

  /** Every setting, defaults included, as flags that parse to the same options. */
  public List<String> flags() {
    return settings.flags();
  }

  /** How many mutators may be attached at once: {@code -N}. */
  public int capabilities() {
    return settings.get(Flags.CAPABILITIES);
  }

  @Override
  public String toString() {
    return String.join(" ", flags());
  }
}
