package dev.gharial.lab.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** {@code gharial completion}: the script with which a shell completes a command line. */
@Command(
    name = "completion",
    description = "Prints a script that makes bash or zsh complete commands, options and names.",
    footer = {
      "%nTo use it in this shell: source <(gharial completion)",
      "%nExamples:",
      "  gharial completion > ~/.gharial-completion"
    })
final class CompletionCommand extends Subcommand {
  @Override
  public Integer call() {
    CommandSpec root = spec.root();
    String script = AutoComplete.bash(root.name(), root.commandLine());
    // A workload or a graph may also be a file, which picocli would stop bash from offering.
    out().print(script.replace("compopt +o default", "compopt -o default"));
    return 0;
  }
}
