package dev.gharial.lab.cli;

import java.util.ArrayList;
import java.util.List;

/**
 * A command line, split as GHC splits one. Runtime flags run from each {@code +RTS} to the next
 * {@code -RTS} or the end. After {@code --RTS} or {@code --}, everything belongs to the command.
 */
record Arguments(List<String> command, List<String> runtimeFlags) {

  static Arguments split(String... arguments) {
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
    return new Arguments(List.copyOf(command), List.copyOf(runtimeFlags));
  }

  boolean asksForRuntimeHelp() {
    return runtimeFlags.contains("-?") || runtimeFlags.contains("--help");
  }
}
