package dev.gharial.lab.cli;

import dev.gharial.runtime.HeapOptions;
import dev.gharial.runtime.options.EnvironmentFlags;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/**
 * A command line, split as GHC splits one. Runtime flags run from each {@code +RTS} to the next
 * {@code -RTS} or the end. After {@code --RTS} or {@code --}, everything belongs to the command.
 *
 * @param environmentFlags the runtime flags of {@code GHCRTS}
 */
record Arguments(List<String> command, List<String> runtimeFlags, List<String> environmentFlags) {
  static final String USAGE =
      """
      Usage: gharial COMMAND [ARGUMENT | +RTS FLAG... -RTS]... [--RTS ARGUMENT...]

        +RTS                           runtime flags follow, up to -RTS or the end
        --RTS                          all that follows belongs to the command
        -?                             print this, and run nothing
        --info                         describe the runtime, and run nothing

      run reads the flags in GHCRTS first. Any flag of GHC's that is not below is
      accepted if it would change nothing, and otherwise refused, with the reason.
      """;

  static Arguments split(Map<String, String> environment, String... arguments) {
    List<String> command = new ArrayList<>();
    List<String> runtimeFlags = new ArrayList<>();
    boolean inRuntimeFlags = false;
    boolean finished = false;
    for (String argument : arguments) {
      if (finished) {
        command.add(argument);
        continue;
      }
      switch (argument) {
        case "+RTS" -> inRuntimeFlags = true;
        case "-RTS" -> {
          if (!inRuntimeFlags) {
            throw new IllegalArgumentException("-RTS has no +RTS before it; write +RTS flags -RTS");
          }
          inRuntimeFlags = false;
        }
        case "--RTS" -> finished = true;
        case "--" -> {
          finished = true;
          command.add(argument);
        }
        default -> (inRuntimeFlags ? runtimeFlags : command).add(argument);
      }
    }
    return new Arguments(
        List.copyOf(command), List.copyOf(runtimeFlags), EnvironmentFlags.in(environment));
  }

  boolean asksForRuntimeHelp() {
    return allFlags().contains("-?") || allFlags().contains("--help");
  }

  boolean asksForRuntimeInfo() {
    return allFlags().contains("--info");
  }

  /** The flags of {@code GHCRTS} and then of the line. A refusal says that the variable is set. */
  List<String> checkedWithEnvironment(CommandLine line) {
    if (!environmentFlags.isEmpty()) {
      try {
        HeapOptions.parse(allFlags());
      } catch (IllegalArgumentException e) {
        throw new ParameterException(
            line, e.getMessage() + " (GHCRTS is '" + String.join(" ", environmentFlags) + "')", e);
      }
    }
    return allFlags();
  }

  private List<String> allFlags() {
    return Stream.concat(environmentFlags.stream(), runtimeFlags.stream()).toList();
  }
}
