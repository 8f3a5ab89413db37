package dev.gharial.lab.report;

import java.util.ArrayList;
import java.util.List;

/** Rows of text, ready to show. Each row has one cell for each column. */
public record Table(String title, List<String> columns, List<List<String>> rows) {
  /** The headings and then each row, in columns that are two spaces apart. */
  public List<String> lines() {
    List<List<String>> all = new ArrayList<>(List.of(columns));
    all.addAll(rows);
    int[] widths = new int[columns.size()];
    for (List<String> row : all) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : all) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(row.get(i)).repeat(' ', widths[i] - row.get(i).length() + 2);
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }
}
