package dev.gharial.runtime.mutation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reads the lists of mutations. Entries are separated by blank lines, and {@code #} begins a line
 * of comment.
 *
 * <pre>
 * name    array/shrink
 * removes the snapshot barrier on the elements that shrinking drops
 * file    runtime/objects/ArrayAccess
 * test    SnapshotBarrierTest#elementThatIsShrunkAwaySurvives
 * - the old text, which must occur once
 * + the new text
 * </pre>
 *
 * <p>A key may be repeated, and so may the pair of old and new text. An entry that no test can
 * catch has {@code because} lines, with the argument, in place of {@code test}.
 */
final class MutationList {
  private static final Set<String> KEYS = Set.of("name", "removes", "file", "test", "because");

  private MutationList() {}

  static List<Mutation> read(Path folder) throws IOException {
    List<Mutation> all = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".txt")).sorted().toList()) {
        all.addAll(parse(Files.readString(file)));
      }
    }
    return all;
  }

  static List<Mutation> parse(String text) {
    return Stream.of(text.split("\\R\\s*\\n"))
        .map(entry -> entry.lines().filter(line -> !line.startsWith("#")).toList())
        .filter(lines -> !lines.isEmpty())
        .map(MutationList::parseEntry)
        .toList();
  }

  private static Mutation parseEntry(List<String> lines) {
    Map<String, String> fields = new HashMap<>();
    List<String> texts = new ArrayList<>();
    for (String line : lines) {
      String[] words = (line + " ").split(" ", 2);
      if (KEYS.contains(words[0])) {
        fields.merge(words[0], words[1].strip(), (first, more) -> first + " " + more);
      } else if (words[0].equals(texts.size() % 2 == 0 ? "-" : "+")) {
        texts.add(words[1].stripTrailing());
      } else if (!texts.isEmpty() && words[0].matches("[-+]")) {
        texts.add(texts.removeLast() + "\n" + words[1].stripTrailing());
      } else {
        throw new IllegalArgumentException("cannot read the line '" + line + "'");
      }
    }
    if (!fields.keySet().containsAll(List.of("name", "removes", "file"))
        || fields.containsKey("test") == fields.containsKey("because")
        || texts.isEmpty()
        || texts.size() % 2 != 0) {
      throw new IllegalArgumentException(
          "the entry '"
              + lines.getFirst()
              + "' needs name, removes, file, either test or because, and old and new text");
    }
    List<Mutation.Hunk> hunks = new ArrayList<>();
    for (int i = 0; i < texts.size(); i += 2) {
      hunks.add(new Mutation.Hunk(texts.get(i), texts.get(i + 1)));
    }
    return new Mutation(
        fields.get("name"),
        fields.get("removes"),
        fields.get("file"),
        fields.containsKey("test") ? List.of(fields.get("test").split(" +")) : List.of(),
        fields.getOrDefault("because", ""),
        hunks);
  }
}
