package dev.gharial.lab.manual;

import dev.gharial.lab.io.AtomicFiles;
import dev.gharial.lab.report.Table;
import dev.gharial.lab.studies.ManualFigures.Region;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The pages and pictures of a checkout. A region of a page starts with the line {@code <!--
 * figures: NAME -->} and ends with the line {@code <!-- /figures -->}.
 */
public record Manual(Path root) {
  public static final List<String> PAGES = List.of("README.md", "docs/results.md");
  public static final String PICTURES = "docs/figures";

  /** Looser than the two markers, so that a mistyped one is refused and not skipped. */
  private static final Pattern MARKER = Pattern.compile("(?i)<!--\\s*/?\\s*figure");

  private static final Pattern START = Pattern.compile("<!-- figures: (\\S+) -->");
  private static final String END = "<!-- /figures -->";

  /** What GitHub could take for markup, or for the start of a link. */
  private static final Pattern MARKUP =
      Pattern.compile("[\\\\`*_\\[\\]<>|&#~$@]|:(?=\\S)|(?i:(?<=www)\\.)");

  /** The new text of each page. Writes nothing. */
  public Map<Path, String> pages(Map<String, Region> regions) {
    Map<Path, String> pages = new LinkedHashMap<>();
    for (String name : PAGES) {
      Path page = root.resolve(name);
      try {
        pages.put(page, fill(page, Files.readAllLines(page), regions));
      } catch (IOException e) {
        throw AtomicFiles.failure("read", page, e);
      }
    }
    return pages;
  }

  /** Writes the pages, and the pictures under their names, once it is sure that each can be. */
  public List<Path> write(Map<Path, String> pages, Map<String, String> pictures) {
    pages.keySet().forEach(AtomicFiles::requireWritable);
    Path folder = root.resolve(PICTURES);
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw AtomicFiles.failure("make the folder", folder, e);
    }
    Map<Path, String> files = new LinkedHashMap<>(pages);
    pictures.forEach((name, svg) -> files.put(folder.resolve(name + ".svg"), svg));
    files.keySet().forEach(AtomicFiles::requireWritable);
    files.forEach(AtomicFiles::write);
    return List.copyOf(files.keySet());
  }

  private static String fill(Path page, List<String> lines, Map<String, Region> regions) {
    StringBuilder text = new StringBuilder();
    int opened = 0;
    for (int number = 1; number <= lines.size(); number++) {
      String line = lines.get(number - 1);
      Matcher start = START.matcher(line);
      if (opened > 0 && line.equals(END)) {
        opened = 0;
      } else if (start.matches()) {
        if (opened > 0) {
          break;
        }
        Region region = regions.get(start.group(1));
        if (region == null) {
          String known = String.join(", ", new TreeSet<>(regions.keySet()));
          throw fault(page, number, "unknown region " + start.group(1) + "; choose from " + known);
        }
        text.append(line).append('\n').append(markdown(region));
        opened = number;
      } else if (MARKER.matcher(line).find()) {
        throw fault(page, number, "this marker neither starts a region nor ends one");
      }
      if (opened == 0) {
        text.append(line).append('\n');
      }
    }
    if (opened > 0) {
      throw fault(page, opened, "the region is not closed by " + END);
    }
    return text.toString();
  }

  private static IllegalArgumentException fault(Path page, int line, String problem) {
    return new IllegalArgumentException(page + ", line " + line + ": " + problem);
  }

  /** Blank lines stand around each block, since a table would take in the marker below it. */
  private static String markdown(Region region) {
    List<String> blocks = new ArrayList<>();
    region.paragraphs().forEach(paragraph -> blocks.add(escape(paragraph) + "\n"));
    region.tables().forEach(table -> blocks.add(markdown(table)));
    if (!region.list().isEmpty()) {
      blocks.add(
          region.list().stream().map(i -> "- " + escape(i) + "\n").collect(Collectors.joining()));
    }
    return "\n" + String.join("\n", blocks) + "\n";
  }

  private static String markdown(Table table) {
    StringBuilder text = new StringBuilder(row(table.columns()));
    text.repeat("|---", table.columns().size()).append("|\n");
    table.rows().forEach(cells -> text.append(row(cells)));
    return text.toString();
  }

  private static String row(List<String> cells) {
    return cells.stream().map(Manual::escape).collect(Collectors.joining(" | ", "| ", " |\n"));
  }

  /** One line that shows as the text itself. A marker in it is no longer one. */
  private static String escape(String text) {
    String line = text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
    return MARKUP.matcher(line).replaceAll("\\\\$0").replace("\\<", "&lt;");
  }
}
