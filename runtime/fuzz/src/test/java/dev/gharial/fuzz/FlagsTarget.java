package dev.gharial.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.options.ForeignFlags;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runtime flags, separated by spaces. They are refused in one line, or give options whose own flags
 * parse to the same options. No heap is opened, so no file that they name is written.
 */
public final class FlagsTarget implements Target {
  private static final Pattern NAME = Pattern.compile("(?<![\\w-])--?[A-Za-z][\\w-]*=?");

  public static void fuzzerTestOneInput(byte[] input) {
    HeapOptions options;
    try {
      options = HeapOptions.parse(new String(input, UTF_8).split(" ", -1));
    } catch (IllegalArgumentException e) {
      Messages.requireOneLine(e, IllegalArgumentException.class);
      return;
    }
    List<String> again = HeapOptions.parse(options.flags()).flags();
    if (!again.equals(options.flags())) {
      throw new AssertionError(options.flags() + " parse to " + again);
    }
  }

  @Override
  public String name() {
    return "flags";
  }

  @Override
  public List<String> packages() {
    return List.of("options");
  }

  @Override
  public int mostBytes() {
    return 512;
  }

  @Override
  public List<byte[]> seeds(Path checkout, Path scratch) {
    Stream<String> together =
        Stream.of(
            "-G1 -A1.5m -H -M0.5g",
            "-N2 -qn2 -qg1 -A16m -n8192w",
            "--pause-target=0.5ms -I.5 -C1e-2 -maxN3",
            "-kc1k -kb512 -k4k --mark-loop=plain -DS --checked",
            "-hc -i0.01 -poprofile -lgs-n -ollog -Sstatistics",
            "-t --machine-readable --copying-gc -G3");
    return Stream.concat(together, HeapOptions.parse().flags().stream())
        .map(flags -> flags.getBytes(UTF_8))
        .toList();
  }

  @Override
  public List<byte[]> dictionary(Path checkout) {
    Stream<String> names =
        NAME.matcher(HeapOptions.help() + ForeignFlags.table() + ForeignFlags.acceptedTable())
            .results()
            .map(MatchResult::group)
            .map(name -> " " + name);
    Stream<String> values =
        Stream.of("on off auto us ms e-99 e+99 999999999 4096k 256g \u0085 \u2028 🐊".split(" "));
    return Stream.concat(names, values).distinct().map(word -> word.getBytes(UTF_8)).toList();
  }
}
