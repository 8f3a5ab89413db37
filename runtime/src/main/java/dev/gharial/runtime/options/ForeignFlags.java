package dev.gharial.runtime.options;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The flags of GHC's runtime that set nothing here, each with the reason. One that asks for what
 * happens anyway, or cannot matter, is accepted. One that would change a measurement is refused.
 */
public final class ForeignFlags {
  /** A flag as it was given: its name without any value, and that value. */
  record Use(String name, String value, Group group) {
    boolean isHarmless(Settings settings) {
      return group.harmless.test(settings, value);
    }

    String reason() {
      return group.reason;
    }
  }

  /**
   * Flags that share a reason. After a name, {@code <n>}, {@code <size>} and {@code <x>} are an
   * optional number, size and text, {@code <yes>} is yes or no, and {@code <names>} is text that
   * must be there.
   *
   * @param harmless whether a value makes no difference to a heap with these settings
   */
  record Group(String flags, String reason, BiPredicate<Settings, String> harmless) {}

  private record Foreign(String name, Pattern pattern, Group group) {}

  private static final Pattern PLACEHOLDER = Pattern.compile("=?<(n|size|x|yes)>");

  /** The sparks that a pool holds, here and by default in GHC. */
  private static final int SPARKS = 4096;

  private static final List<Group> ACCEPTED =
      List.of(
          accepted(
              "--disable-delayed-os-memory-return",
              "memory that is given back leaves the resident set at once"),
          accepted("-xb<x> -xr<size>", "the process places and sizes its own range of addresses"),
          accepted("-qi<n>", "a pause never waits for a copying thread that is asleep"),
          accepted("-qm -qw", "threads are in one run queue, and belong to no capability"),
          accepted("-xq<size>", "threads have no allocation limits"),
          accepted("--internal-counters", "there are no spin locks to count"),
          accepted("--no-automatic-time-samples", "there is no time profile"),
          accepted("-L<n>", "a heap profile keeps 1,000 bytes of each name"),
          accepted("-xt", "a heap profile always includes threads and their stacks"),
          accepted("-R<n> --automatic-era-increment", "there is no profile by retainer or era"),
          accepted(
              "--install-signal-handlers=<yes> --install-seh-handlers=<yes>"
                  + " --generate-crash-dumps --generate-stack-traces=<yes>",
              "the JVM handles signals and crashes"),
          accepted("--io-manager=<x> --io-manager-threads=<x>", "the JVM does input and output"),
          accepted("-xm<x> -xp --optimistic-linking", "there is no linker of object files"),
          accepted("--read-tix-file=<yes> --write-tix-file=<yes>", "there is no coverage file"));

  private static final List<Group> REFUSED =
      List.of(
          new Group(
              "-c<n>",
              "there is no compacting collector; --nonmoving-gc needs no to-space;"
                  + " a threshold is accepted without -M",
              (settings, value) -> !value.isEmpty() && !settings.has(Flags.MAX_HEAP)),
          refused("-w", "there is no mark-region collector; --nonmoving-gc marks and sweeps"),
          new Group(
              "-m<n>",
              "the room kept within -M is what the next collection may need; accepted without -M",
              (settings, value) -> !settings.has(Flags.MAX_HEAP)),
          new Group(
              "-Mgrace=<size>",
              "an exhausted heap throws at once, with no allowance after it; accepted without -M",
              (settings, value) -> !settings.has(Flags.MAX_HEAP)),
          new Group(
              "--nonmoving-dense-allocator-count=<n>",
              "--size-classes chooses the cell sizes; accepted with --copying-gc",
              (settings, value) -> !settings.nonmoving()),
          refused("-xH --hugepages", "huge pages belong to the process: -Dgharial.hugePages"),
          new Group(
              "-qb<n>",
              "threads that copy in parallel always share their work;"
                  + " accepted if it covers every generation that they copy, as -qb0 does",
              ForeignFlags::balancesAllParallelCopying),
          refused(
              "-qa --numa=<x> --debug-numa=<x>",
              "the operating system places threads and memory; use taskset or numactl"),
          new Group(
              "-e<n>",
              "the size of a spark pool is fixed; -e" + SPARKS + " is accepted",
              (settings, value) -> number(value, SPARKS) == SPARKS),
          new Group(
              "-V<n>",
              "-C and -i read the clock, which cannot be turned off; a tick above 0 is accepted",
              (settings, value) -> number(value, 0) > 0),
          refused("-Z", "the treatment of update frames is fixed"),
          refused("-B", "there is no bell; -S prints a line for each collection"),
          refused("--long-gc-sync=<x>", "the time taken to stop is counted in each pause"),
          refused("-p -pa -pj -P -Pa", "there is no time profile; use Java Flight Recorder"),
          refused("-r<x>", "there are no ticky-ticky counters"),
          refused("-xc", "there are no cost-centre stacks to show"),
          refused(
              "-hd<x> -hD<x> -he<x> -hi<x> -hm<x> -hM<x> -hr<x> -hR<x> -hy<x> -hY<x>",
              "the heap profiles are -hT, -hc and -hb"),
          refused(
              "-hT<names> -hc<names> -hC<names> -hb<names> -hB<names>",
              "a heap profile covers the whole heap"),
          new Group(
              "--no-automatic-heap-samples",
              "a heap profile is sampled at the interval -i; accepted without -h",
              (settings, value) ->
                  settings.get(ReportFlags.HEAP_PROFILE) == ReportFlags.Bands.NONE),
          new Group(
              "--null-eventlog-writer",
              "an event log always goes to its file; accepted without -l",
              (settings, value) -> !ReportFlags.logsEvents(settings)),
          refused("-v<x>", "events go only to the file of -l"),
          refused("-D<x>", "of the debugging flags, there is only -DS"));

  private static final List<Foreign> ALL =
      Stream.concat(ACCEPTED.stream(), REFUSED.stream())
          .flatMap(group -> Stream.of(group.flags.split(" ")).map(flag -> foreign(flag, group)))
          .toList();

  private ForeignFlags() {}

  private static Group accepted(String flags, String reason) {
    return new Group(flags, reason, (settings, value) -> true);
  }

  private static Group refused(String flags, String reason) {
    return new Group(flags, reason, (settings, value) -> false);
  }

  /**
   * The value of {@code -qb} is the first generation whose work is shared; without one, none is.
   */
  private static boolean balancesAllParallelCopying(Settings settings, String value) {
    int firstParallel = settings.get(Flags.PARALLEL_FROM);
    return settings.get(Flags.COPY_THREADS) == 1
        || firstParallel >= settings.get(Flags.GENERATIONS)
        || number(value, Double.POSITIVE_INFINITY) <= firstParallel;
  }

  private static double number(String value, double bare) {
    return value.isEmpty() ? bare : Double.parseDouble(value);
  }

  private static Foreign foreign(String syntax, Group group) {
    String name = nameOf(syntax);
    String stem = name.replace("<names>", "");
    String value =
        switch (syntax.substring(stem.length())) {
          case "<names>" -> ".+";
          case "" -> "";
          case "<n>" -> "(?:" + Flag.DECIMAL + ")?";
          case "=<n>" -> "=" + Flag.DECIMAL;
          case "<size>" -> "(?:" + Flag.SIZE + ")?";
          case "=<size>" -> "=" + Flag.SIZE;
          case "<x>" -> ".*";
          case "=<x>" -> "(=.*)?";
          case "=<yes>" -> "=(yes|no)";
          default -> throw new IllegalStateException("no such syntax: " + syntax);
        };
    return new Foreign(name, Pattern.compile(Pattern.quote(stem) + value, Pattern.DOTALL), group);
  }

  private static String nameOf(String syntax) {
    return PLACEHOLDER.matcher(syntax).replaceAll("");
  }

  /** The flag that an argument gives, if it is one of these. */
  static Optional<Use> find(String argument) {
    return ALL.stream()
        .filter(foreign -> foreign.pattern.matcher(argument).matches())
        .max(Comparator.comparingInt(foreign -> foreign.name.length()))
        .map(
            foreign -> {
              int valueStart = foreign.name.replace("<names>", "").length();
              return new Use(foreign.name, argument.substring(valueStart), foreign.group);
            });
  }

  /** The refusals as rows of a Markdown table: the flags of a group, and the reason. */
  public static String table() {
    return rows(REFUSED);
  }

  /** As {@link #table}, for the flags that are always accepted. */
  public static String acceptedTable() {
    return rows(ACCEPTED);
  }

  private static String rows(List<Group> groups) {
    return groups.stream()
        .map(group -> "| " + asCode(nameOf(group.flags)) + " | " + asCode(group.reason) + " |\n")
        .collect(Collectors.joining());
  }

  private static String asCode(String text) {
    return text.replaceAll("(?<!\\S)-[^\\s,;]+", "`$0`");
  }
}
