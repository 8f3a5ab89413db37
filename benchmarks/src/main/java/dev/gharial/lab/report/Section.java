package dev.gharial.lab.report;

import dev.gharial.lab.io.MayBeAbsent;
import java.util.List;
import java.util.Objects;

/**
 * One part of the report.
 *
 * @param notes what was measured and how, a paragraph each
 * @param command reproduces the whole section
 * @param tables digests of the experiments; the text report prints these in their place
 * @param findings sentences computed from the results, with which the section opens
 */
public record Section(
    String title,
    List<String> notes,
    String command,
    List<Table> tables,
    List<Experiment> experiments,
    @MayBeAbsent List<String> findings) {

  /** A stored section need not have findings. */
  public Section {
    findings = Objects.requireNonNullElse(findings, List.of());
  }

  /** A section without findings. */
  public Section(
      String title,
      List<String> notes,
      String command,
      List<Table> tables,
      List<Experiment> experiments) {
    this(title, notes, command, tables, experiments, List.of());
  }
}
