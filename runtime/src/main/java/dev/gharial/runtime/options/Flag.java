package dev.gharial.runtime.options;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One runtime flag. Its value follows its prefix directly, as in {@code -A4m} or {@code
 * --bitmap=byte}.
 *
 * @param <T> the type of its value
 */
public final class Flag<T> {
  static final Pattern DECIMAL =
      Pattern.compile("(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d{1,2})?");
  static final Pattern SIZE = Pattern.compile("(" + DECIMAL + ")((?i:[kmgt](?:i?b)?|[wb])?)");

  private static final Pattern TIME = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?)(us|ms|s)");

  final String prefix;
  final String syntax;
  final String help;
  final Class<T> type;
  final T fallback;
  private final Function<String, T> reader;
  private final Function<T, String> writer;

  private Flag(
      String prefix,
      String syntax,
      String help,
      Class<T> type,
      T fallback,
      Function<String, T> reader,
      Function<T, String> writer) {
    this.prefix = prefix;
    this.syntax = syntax;
    this.help = help;
    this.type = type;
    this.fallback = fallback;
    this.reader = reader;
    this.writer = writer;
  }

  /** Reads the text after the prefix, or throws an exception whose message says what it wants. */
  T read(String text) {
    return reader.apply(text);
  }

  /** The flag without its value. */
  public String prefix() {
    return prefix;
  }

  String write(T value) {
    return prefix + writer.apply(value);
  }

  /** This flag, with a value that may be left out and is then {@code bare}. */
  Flag<T> optional(T bare) {
    Function<String, T> lenient = text -> text.isEmpty() ? bare : read(text);
    return new Flag<>(prefix, "[" + syntax + "]", help, type, fallback, lenient, writer);
  }

  /** This flag, with one more value that is written as a word, or as nothing at all. */
  Flag<T> or(String word, T special) {
    return new Flag<>(
        prefix,
        word.isEmpty() ? "[" + syntax + "]" : syntax + "|" + word,
        help,
        type,
        fallback,
        text -> text.equals(word) ? special : read(text),
        value -> value.equals(special) ? word : writer.apply(value));
  }

  /** This flag, with another spelling of a value, which is read but never shown. */
  Flag<T> synonym(String word, T value) {
    Function<String, T> lenient = text -> text.equals(word) ? value : read(text);
    return new Flag<>(prefix, syntax, help, type, fallback, lenient, writer);
  }

  /** This flag, with what it reads passed through a function. */
  Flag<T> map(UnaryOperator<T> function) {
    return new Flag<>(prefix, syntax, help, type, fallback, reader.andThen(function), writer);
  }

  /** A flag that is either given or not. */
  static Flag<Boolean> present(String name, String help) {
    Function<String, Boolean> reader =
        text -> {
          require(text.isEmpty(), "no value");
          return true;
        };
    return new Flag<>(name, "", help, Boolean.class, false, reader, value -> "");
  }

  /** A flag followed by any text, which is optional if its syntax is in brackets. */
  static Flag<String> text(String prefix, String syntax, String help) {
    Function<String, String> reader =
        text -> {
          require(syntax.startsWith("[") || !text.isEmpty(), "a value directly after it");
          require(!text.contains(ReportFlags.ABSENT), "no null character");
          return text;
        };
    return new Flag<>(prefix, syntax, help, String.class, ReportFlags.ABSENT, reader, text -> text);
  }

  static Flag<Boolean> onOff(String prefix, boolean fallback, String help) {
    return choice(
        prefix, Boolean.class, fallback, help, List.of("on", "off"), List.of(true, false));
  }

  static <E extends Enum<E>> Flag<E> choice(String prefix, E fallback, String help) {
    Class<E> type = fallback.getDeclaringClass();
    List<E> values = List.of(type.getEnumConstants());
    List<String> names = values.stream().map(Flag::spell).toList();
    return choice(prefix, type, fallback, help, names, values);
  }

  /** A choice as flags spell it. */
  public static String spell(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static <T> Flag<T> choice(
      String prefix, Class<T> type, T fallback, String help, List<String> names, List<T> values) {
    Function<String, T> reader =
        text -> {
          require(names.contains(text), "one of " + String.join(", ", names));
          return values.get(names.indexOf(text));
        };
    Function<T, String> writer = value -> names.get(values.indexOf(value));
    return new Flag<>(prefix, String.join("|", names), help, type, fallback, reader, writer);
  }

  static Flag<Integer> count(String prefix, int fallback, int min, int max, String help) {
    Function<String, Integer> reader =
        text -> {
          int value = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
          require(value >= min && value <= max, "a whole number from " + min + " to " + max);
          return value;
        };
    return new Flag<>(prefix, "<n>", help, Integer.class, fallback, reader, String::valueOf);
  }

  static Flag<Double> decimal(
      String prefix, String syntax, double fallback, int min, int max, String help) {
    Function<String, Double> reader =
        text -> {
          double value = DECIMAL.matcher(text).matches() ? Double.parseDouble(text) : -1;
          require(value >= min && value <= max, "a number from " + min + " to " + max);
          return value;
        };
    Function<Double, String> writer =
        value -> BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    return new Flag<>(prefix, syntax, help, Double.class, fallback, reader, writer);
  }

  /** A time with a unit, in nanoseconds. */
  static Flag<Long> time(
      String prefix, long fallback, long minMicros, long maxSeconds, String help) {
    Function<String, Long> reader =
        text -> {
          Matcher time = TIME.matcher(text);
          require(time.matches(), "a time such as 500us, 1ms or 0.1s, or off");
          int digits = 3 + 3 * List.of("us", "ms", "s").indexOf(time.group(2));
          BigDecimal nanos = new BigDecimal(time.group(1)).movePointRight(digits);
          require(
              nanos.doubleValue() >= 1e3 * (double) minMicros
                  && nanos.doubleValue() <= 1e9 * (double) maxSeconds,
              "a time from " + minMicros + "us to " + maxSeconds + "s");
          return nanos.longValue();
        };
    return new Flag<>(prefix, "<time>", help, Long.class, fallback, reader, Flag::formatTime)
        .or("off", 0L);
  }

  /** Writes nanoseconds as whole seconds if they are, and otherwise as milliseconds. */
  public static String formatTime(long nanos) {
    return nanos % 1_000_000_000 == 0
        ? nanos / 1_000_000_000 + "s"
        : BigDecimal.valueOf(nanos, 6).stripTrailingZeros().toPlainString() + "ms";
  }

  static Flag<Long> size(String prefix, long fallback, long min, long max, String help) {
    Function<String, Long> reader =
        text -> {
          Matcher size = SIZE.matcher(text);
          require(size.matches(), "a size such as 64k, 4m or 1.5g");
          double bytes = Double.parseDouble(size.group(1)) * unit(size.group(2));
          require(
              bytes >= min && bytes <= max,
              "a size from " + formatSize(min) + " to " + formatSize(max));
          return (long) bytes;
        };
    return new Flag<>(prefix, "<size>", help, Long.class, fallback, reader, Flag::formatSize);
  }

  /** A size with no check of its range, or 0 if the text is none. */
  static long sizeOrZero(String text) {
    Matcher size = SIZE.matcher(text);
    return size.matches() ? (long) (Double.parseDouble(size.group(1)) * unit(size.group(2))) : 0;
  }

  private static double unit(String suffix) {
    return switch (suffix.isEmpty() ? 'b' : Character.toLowerCase(suffix.charAt(0))) {
      case 'k' -> 1L << 10;
      case 'm' -> 1L << 20;
      case 'g' -> 1L << 30;
      case 't' -> 1L << 40;
      case 'w' -> Long.BYTES;
      default -> 1;
    };
  }

  /** Writes a size in the largest unit that divides it. */
  public static String formatSize(long bytes) {
    int unit = bytes == 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, 3);
    return (bytes >> 10 * unit) + List.of("", "k", "m", "g").get(unit);
  }

  private static void require(boolean condition, String wanted) {
    if (!condition) {
      throw new IllegalArgumentException(wanted);
    }
  }
}
