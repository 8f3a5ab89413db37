package dev.gharial.lab.report;

import java.util.List;

/** Rows of text, ready to show. Each row has one cell for each column. */
public record Table(String title, List<String> columns, List<List<String>> rows) {}
