package dev.gharial.lab.sweep;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One {@code --vary}: a setting and the values that it takes.
 *
 * @param name without leading dashes
 */
public record Axis(String name, List<String> values) {
  private static final Pattern SYNTAX = Pattern.compile("-{0,2}([A-Za-z][A-Za-z-]*)=(.*)");
  private static final Pattern VALUE = Pattern.compile("[\\w.]+");
  private static final Pattern BYTES = Pattern.compile("([0-9]{1,9})(k?)");
  private static final String COLLECTOR = "collector";
  private static final String HUGE_PAGES = "huge-pages";
  private static final Map<String, String> SIZE_PROPERTIES =
      Map.of("block", "gharial.blockBytes", "segment", "gharial.segmentBytes");
  private static final Map<String, String> SWITCHES = Map.of("checked", "--checked", "DS", "-DS");

  /** Flags whose names begin with that of another. */
  private static final Set<String> LONGER_NAMES = Set.of("-AL", "-Iw");

  /** Reads {@code FLAG=V1,V2}. Whether the runtime takes the values is left to the runtime. */
  public static Axis parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "--vary takes FLAG=V1,V2, such as A=1m,4m or bitmap=byte,atomic, not '" + text + "'");
    }
    List<String> values = List.of(parts.group(2).split(",", -1));
    if (!values.stream().allMatch(VALUE.asMatchPredicate())) {
      throw new IllegalArgumentException("--vary " + text + " has an empty or malformed value");
    }
    if (Set.copyOf(values).size() < values.size()) {
      throw new IllegalArgumentException("--vary " + text + " has a value twice");
    }
    return new Axis(parts.group(1), values);
  }

  List<String> runtimeFlags(String value) {
    if (name.equals(HUGE_PAGES) || SIZE_PROPERTIES.containsKey(name)) {
      return List.of();
    }
    if (name.equals(COLLECTOR)) {
      return List.of(either(value, "copying", "nonmoving") ? "--copying-gc" : "--nonmoving-gc");
    }
    String flag = SWITCHES.get(name);
    if (flag != null) {
      return either(value, "on", "off") ? List.of(flag) : List.of();
    }
    return List.of(prefix() + value);
  }

  /** The geometry of the heap is fixed as a JVM starts, so it is set by system properties. */
  List<String> jvmOptions(String value) {
    if (name.equals(HUGE_PAGES)) {
      return List.of("-Dgharial.hugePages=" + either(value, "on", "off"));
    }
    String property = SIZE_PROPERTIES.get(name);
    return property == null ? List.of() : List.of("-D" + property + "=" + bytes(value));
  }

  /** Whether a runtime flag sets what this axis varies. */
  boolean sets(String flag) {
    if (name.equals(COLLECTOR)) {
      return Set.of("--copying-gc", "--nonmoving-gc", "-xn").contains(flag);
    }
    String prefix = SWITCHES.getOrDefault(name, prefix());
    return flag.startsWith(prefix)
        && LONGER_NAMES.stream()
            .noneMatch(longer -> flag.startsWith(longer) && !longer.equals(prefix));
  }

  private String prefix() {
    return name.length() <= 2 ? "-" + name : "--" + name + "=";
  }

  private boolean either(String value, String yes, String no) {
    if (!value.equals(yes) && !value.equals(no)) {
      throw new IllegalArgumentException(
          "--vary %s takes %s or %s, not '%s'".formatted(name, yes, no, value));
    }
    return value.equals(yes);
  }

  private long bytes(String value) {
    Matcher size = BYTES.matcher(value.toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      throw new IllegalArgumentException(
          "--vary %s takes sizes such as 32k or 32768, not '%s'".formatted(name, value));
    }
    return Long.parseLong(size.group(1)) * (size.group(2).isEmpty() ? 1 : 1024);
  }

  @Override
  public String toString() {
    return name + "=" + String.join(",", values);
  }
}
