package dev.gharial.lab.report;

import java.util.List;

/**
 * One part of the report.
 *
 * @param notes what was measured and how, a paragraph each
 * @param command reproduces the whole section
 * @param tables digests of the experiments; the text report prints these in their place
 */
public record Section(
    String title,
    List<String> notes,
    String command,
    List<Table> tables,
    List<Experiment> experiments) {}
