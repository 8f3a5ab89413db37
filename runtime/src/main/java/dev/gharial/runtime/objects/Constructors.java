package dev.gharial.runtime.objects;

import dev.gharial.kernels.layout.InfoTables;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** The constructors of the process. Equal declarations share an info table, whoever makes them. */
public final class Constructors {
  private static final Map<String, Long> HEADERS = new HashMap<>();

  private Constructors() {}

  /**
   * Returns the header of a constructor.
   *
   * @param layout a {@code p} for each pointer field and a {@code w} for each word
   */
  public static synchronized long header(String name, String layout, int number) {
    return HEADERS.computeIfAbsent(
        number + ":" + layout + ":" + name,
        ignored -> {
          BitSet pointers = new BitSet();
          IntStream.range(0, layout.length())
              .filter(i -> layout.charAt(i) == 'p')
              .forEach(pointers::set);
          return InfoTables.constructor(name, number, layout.length(), pointers);
        });
  }
}
