package dev.gharial.runtime.options;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The flags of GHC's runtime that do not apply here, each with the reason. */
public final class ForeignFlags {
  /** A flag, by its name without any value, and why it is refused. */
  record Foreign(String name, Pattern pattern, String reason) {}

  /**
   * Flags that share a reason. After a name, {@code <n>} is an optional number, {@code <x>} is
   * optional text, and {@code <names>} is text that must be there.
   */
  private record Group(String flags, String reason) {}

  private static final List<Group> GROUPS =
      List.of(
          new Group("-c<n>", "there is no compacting collector; --nonmoving-gc needs no to-space"),
          new Group("-w", "there is no mark-region collector; --nonmoving-gc marks and sweeps"),
          new Group("-m<n>", "the room kept within -M is what the next collection may need"),
          new Group("-Mgrace=<x>", "an exhausted heap throws at once, with no allowance after it"),
          new Group(
              "--disable-delayed-os-memory-return",
              "memory that is given back leaves the resident set at once"),
          new Group(
              "--nonmoving-dense-allocator-count=<x>", "--size-classes chooses the cell sizes"),
          new Group("-xb<x> -xr<x>", "the process reserves one range of addresses, of fixed size"),
          new Group("-xH --hugepages", "huge pages belong to the process: -Dgharial.hugePages"),
          new Group("-qb<n>", "threads that copy in parallel always share their work"),
          new Group("-qi<n>", "a pause never waits for a copying thread that is asleep"),
          new Group("-qm -qw", "threads are in one run queue, and belong to no capability"),
          new Group(
              "-qa --numa=<x> --debug-numa=<x>",
              "the operating system places threads and memory; use taskset or numactl"),
          new Group("-e<n>", "the size of a spark pool is fixed"),
          new Group("-V<n>", "there is no timer tick; -C and -i read the clock"),
          new Group("-Z", "update frames are never squeezed out"),
          new Group("-xq<n>", "threads have no allocation limits"),
          new Group("-B", "there is no bell; -S prints a line for each collection"),
          new Group("--long-gc-sync=<x>", "the time taken to stop is counted in each pause"),
          new Group("--internal-counters", "there are no spin locks to count"),
          new Group(
              "-p -pa -pj -P -Pa --no-automatic-time-samples",
              "there is no time profile; use Java Flight Recorder"),
          new Group("-r<x>", "there are no ticky-ticky counters"),
          new Group("-xc", "there are no cost-centre stacks to show"),
          new Group("-L<n>", "the names in a heap profile are never cut short"),
          new Group("-xt", "a heap profile always includes threads and their stacks"),
          new Group(
              "-hC<x> -hd<x> -he<x> -hi<x> -hm<x> -hM<x> -hr<x> -hy<x> -R<n>"
                  + " --automatic-era-increment",
              "the heap profiles are -hT, -hc and -hb"),
          new Group("-hT<names> -hc<names> -hb<names>", "a heap profile covers the whole heap"),
          new Group("--no-automatic-heap-samples", "a heap profile is sampled at the interval -i"),
          new Group("--eventlog-flush-interval=<x>", "the event log decides when it is flushed"),
          new Group("--null-eventlog-writer -v<x>", "events go only to the file of -l"),
          new Group("-D<x>", "of the debugging flags, there is only -DS"),
          new Group(
              "--install-signal-handlers=<x> --install-seh-handlers=<x> --generate-crash-dumps"
                  + " --generate-stack-traces=<x>",
              "the JVM handles signals and crashes"),
          new Group("--io-manager=<x> --io-manager-threads=<x>", "the JVM does input and output"),
          new Group("-xm<x> -xp --optimistic-linking", "there is no linker of object files"),
          new Group("--read-tix-file=<x> --write-tix-file=<x>", "there is no coverage file"));

  private static final List<Foreign> ALL =
      GROUPS.stream()
          .flatMap(group -> Stream.of(group.flags.split(" ")).map(f -> foreign(f, group.reason)))
          .toList();

  private ForeignFlags() {}

  private static Foreign foreign(String syntax, String reason) {
    String name = nameOf(syntax);
    String stem = name.replace("<names>", "");
    String value =
        switch (syntax.substring(stem.length())) {
          case "<names>" -> ".+";
          case "" -> "";
          case "<n>" -> "([\\d.].*)?";
          case "<x>" -> ".*";
          case "=<x>" -> "(=.*)?";
          default -> throw new IllegalStateException("no such syntax: " + syntax);
        };
    return new Foreign(name, Pattern.compile(Pattern.quote(stem) + value, Pattern.DOTALL), reason);
  }

  private static String nameOf(String syntax) {
    return syntax.replaceAll("=?<[nx]>", "");
  }

  /** The flag that an argument gives, if it is one of these. */
  static Optional<Foreign> find(String argument) {
    return ALL.stream()
        .filter(foreign -> foreign.pattern.matcher(argument).matches())
        .max(Comparator.comparingInt(foreign -> foreign.name.length()));
  }

  /** The rows of the manual's table: the flags of a group, and the reason. */
  public static String table() {
    return GROUPS.stream()
        .map(group -> "| " + asCode(nameOf(group.flags)) + " | " + asCode(group.reason) + " |\n")
        .collect(Collectors.joining());
  }

  private static String asCode(String text) {
    return text.replaceAll("(?<!\\S)-[^\\s,;]+", "`$0`");
  }
}
