package dev.gharial.lab.cli;

import dev.gharial.lab.manual.Manual;
import dev.gharial.lab.manual.Pictures;
import dev.gharial.lab.studies.ManualFigures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gharial figures}: puts the results of one run into the README and the manual. */
@Command(
    name = "figures",
    description = "Redraws the manual's charts and rewrites its figures from one run of bench.",
    footer = {
      "%nIt writes docs/figures/*.svg, and in README.md and docs/results.md whatever stands between"
          + " the lines <!-- figures: NAME --> and <!-- /figures -->. It needs Chromium.",
      "%nExamples:",
      "  gharial figures results/reference"
    })
final class FiguresCommand extends Subcommand {
  @Parameters(paramLabel = "FOLDER", description = "The results of the usual steps of bench.")
  private Path folder;

  @Option(
      names = "--root",
      paramLabel = "DIR",
      description = "The checkout whose manual is rewritten (default: the working directory).")
  private Path root = Path.of("");

  @Option(
      names = "--browser",
      paramLabel = "COMMAND",
      description = "The Chromium or Chrome that draws the charts (default: ${DEFAULT-VALUE}).")
  private String browser = "chromium";

  @Override
  public Integer call() throws IOException, InterruptedException {
    ManualFigures figures = ManualFigures.read(folder);
    Manual manual = new Manual(root);
    Map<Path, String> pages = manual.pages(figures.regions());
    Map<String, String> pictures = new Pictures(browser).draw(figures.charts(), err());
    manual.write(pages, pictures).forEach(file -> out().println("Wrote " + file));
    return ExitCode.OK;
  }
}
