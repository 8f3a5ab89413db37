package dev.gharial.runtime;

import dev.gharial.runtime.options.EnvironmentFlags;
import dev.gharial.runtime.options.Flags;
import dev.gharial.runtime.options.RuntimeInfo;
import dev.gharial.runtime.options.Settings;
import dev.gharial.runtime.telemetry.ReportPaths;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A heap's runtime flags, parsed and checked. They are GHC's wherever GHC has one. */
public final class HeapOptions {
  final Settings settings;

  final String program;

  private HeapOptions(Settings settings, String program) {
    this.settings = settings;
    this.program = program;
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
    return new HeapOptions(Settings.parse(flags), "gharial");
  }

  /**
   * These options, for a program with a name. Reports give it, and their files are named after it;
   * without one they use {@code gharial}.
   */
  public HeapOptions named(String name) {
    return new HeapOptions(settings, Objects.requireNonNull(name));
  }

  ReportPaths reportPaths() {
    return new ReportPaths(settings, program);
  }

  /**
   * Parses a program's own flags and then those in the environment variable {@code GHCRTS}, which
   * so override them. Nothing else in the library reads that variable.
   */
  public static HeapOptions withEnvironment(String... flags) {
    return parse(
        Stream.concat(Stream.of(flags), EnvironmentFlags.in(System.getenv()).stream()).toList());
  }

  /** Describes the runtime as GHC's {@code --info} does, in a Haskell list of pairs. */
  public static String info() {
    return RuntimeInfo.text();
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
